"""The timing of every switch in the front end."""

from collections.abc import Callable
from enum import Enum

from amaranth import Cat, ClockDomain, ClockSignal, Module, Mux, ResetSignal, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.register_port import struct_of
from auricle.hdl.common.spi import falling_edge_domain
from auricle.hdl.ppg_core.dead_time import DeadTime
from auricle.hdl.ppg_core.streams import CODES
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core import pins as ppg_pins

SETTINGS = struct_of(ppg.REGISTERS, ("slot_clocks", "integrate_clocks"))
PINS = {
    pin: Out(ppg_pins.WIDTHS[pin], init=pin in ppg_pins.RESETS)
    for pin in (*ppg_pins.SWITCHES, *ppg_pins.PUMP, *ppg_pins.CODES)
}


class Phase(Enum):
    REST = 0
    BIAS = 1
    LEAD = 2
    GAP_BEFORE = 3
    INTEGRATE = 4
    GAP_AFTER = 5
    SAMPLE = 6
    IDLE = 7


class Sequencer(wiring.Component):
    """Runs slots from the moment that reset ends. In reset the front end is off and discharged.

    Each phase counts down from a length taken as it begins, so no change of a setting can leave
    a switch on. The pins follow the phase by one clock, from flip-flops. Only the pump's two are
    gated clocks, since it must charge and dump in every cycle.

    The switches break before they make. A reset of ``sync`` opens switches at once, and the next
    clock closes those of the resting front end. If ``link`` is reset too, there may be no clock, so
    they close one ``dead_time`` after the others have opened. The same delay parts the pump's pins.

    Members
    -------
    codes
        Taken during each slot's bias phase. The code pins are 0 while unused.
    slot
        The slot's number in its frame, steady until its conversion is over.
    """

    def __init__(self, dead_time: Callable[[], DeadTime] = DeadTime) -> None:
        self._dead_time = dead_time
        super().__init__(
            {
                "settings": In(SETTINGS),
                "codes": In(CODES),
                "slot": Out(range(ppg.SLOTS)),
                **PINS,
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        phase = Signal(Phase)
        left = Signal.like(self.settings.integrate_clocks, init=ppg.REST_CLOCKS)
        elapsed = Signal.like(self.settings.slot_clocks, init=1)
        # A flip-flop of its own: as a reset clears `phase`, a decoder could glitch the pump.
        pumping = Signal()
        m.d.sync += elapsed.eq(elapsed + 1)
        with m.If(phase == Phase.IDLE):
            with m.If((elapsed >= self.settings.slot_clocks) & (elapsed >= ppg.MIN_SLOT_CLOCKS)):
                m.d.sync += [
                    phase.eq(Phase.REST),
                    left.eq(ppg.REST_CLOCKS),
                    elapsed.eq(1),
                    self.slot.eq(self.slot + 1),
                ]
        with m.Elif(left != 1):
            m.d.sync += left.eq(left - 1)
        with m.Else(), m.Switch(phase):
            for ending, following, clocks in (
                (Phase.REST, Phase.BIAS, ppg.BIAS_CLOCKS),
                (Phase.BIAS, Phase.LEAD, ppg.LEAD_CLOCKS),
                (Phase.LEAD, Phase.GAP_BEFORE, ppg.GAP_CLOCKS),
                (Phase.GAP_BEFORE, Phase.INTEGRATE, self.settings.integrate_clocks),
                (Phase.INTEGRATE, Phase.GAP_AFTER, ppg.GAP_CLOCKS),
                (Phase.GAP_AFTER, Phase.SAMPLE, ppg.SAMPLE_CLOCKS),
                (Phase.SAMPLE, Phase.IDLE, 1),
            ):
                with m.Case(ending):
                    m.d.sync += [phase.eq(following), left.eq(clocks)]
                    m.d.sync += pumping.eq(following is Phase.INTEGRATE)

        red, ir = self.slot == ppg.RED_SLOT, self.slot == ppg.IR_SLOT
        integrating, sampling = phase == Phase.INTEGRATE, phase == Phase.SAMPLE
        biasing = phase == Phase.BIAS
        released = (phase == Phase.GAP_BEFORE) | integrating | (phase == Phase.GAP_AFTER)
        shining = (phase == Phase.LEAD) | released
        m.d.sync += [
            self.vref_refresh.eq(((phase == Phase.REST) | biasing) & (self.slot == 0)),
            self.led_bias.eq((red | ir) & (biasing | shining)),
            self.led_red_on.eq(red & shining),
            self.led_ir_on.eq(ir & shining),
            self.amp_enable.eq(shining | sampling),
            self.integrate.eq(integrating),
            self.adc_sample.eq(sampling),
        ]
        codes = self.codes
        with m.If(biasing):
            m.d.sync += [
                self.led_red_code.eq(Mux(red, codes.led_red, 0)),
                self.led_ir_code.eq(Mux(ir, codes.led_ir, 0)),
                self.dre_code.eq(Mux(red, codes.dre_red, Mux(ir, codes.dre_ir, codes.dre_dark))),
            ]
        with m.If(phase == Phase.IDLE):
            m.d.sync += [getattr(self, pin).eq(0) for pin in ppg_pins.CODES]

        m.submodules.late_reset = late_reset = self._dead_time()
        m.domains.resting = resting = ClockDomain(async_reset=True, local=True)
        # The delay starts from the flip-flops themselves, however late the reset reaches them.
        busy = Cat(pumping, self.integrate, self.adc_sample).any()
        m.d.comb += [
            late_reset.i.eq(ResetSignal() & ~busy),
            resting.clk.eq(ClockSignal()),
            resting.rst.eq(ResetSignal("link") & late_reset.o),
        ]
        # A clock edge just after the reset would close them before the delay is over.
        with m.If(~ResetSignal("link")):
            m.d.resting += [
                self.pd_ground.eq(~released),
                self.dre_reset.eq(~released),
                self.integrator_reset.eq(~released & ~sampling & ~self.adc_sample),
            ]

        # Each gate's enable changes only in the half of the clock that holds the gate shut.
        m.submodules.late_clock = late_clock = self._dead_time()
        dumping = Signal()
        m.d[falling_edge_domain(m, "falling", "sync")] += dumping.eq(pumping)
        m.d.comb += [
            late_clock.i.eq(ClockSignal()),
            self.dre_charge.eq(pumping & ~ClockSignal() & ~late_clock.o),
            # `integrate` is here for a reset, so that this pin too is open once `busy` falls.
            self.dre_dump.eq(dumping & self.integrate & ClockSignal() & late_clock.o),
        ]
        return m
