"""A core's exported Verilog with its clock, a self-test and the UART bridge."""

from amaranth import Cat, Instance, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.boards import self_test
from auricle.boards.clock_edges import edges
from auricle.boards.stepper import Stepper
from auricle.flow.verilog import core_design
from auricle.hdl.common.uart import Uart
from auricle.spec import ppg_core as ppg
from auricle.spec import uart_bridge as bridge
from auricle.spec.cores import find_core

_IN_SELF_TEST = {"sar_comparator": 1, "d_out": 0, "cfg_sdo": 0}


class BringUp(wiring.Component):
    """First the self-test runs. Then the core runs freely, with SPI from its own pins, until the
    first byte on the UART gives it to the bridge for good.

    Members
    -------
    passed, failed
        The self-test's verdict.
    cipo_enable
        High while the core is selected from its own pins. At any other time ``core.cipo`` answers
        no one on that bus, and must be kept off it.
    core
        Its ports but for ``clk``, which is an output here.
    """

    def __init__(self, core: str, build: str, board_hz: int) -> None:
        self._core, self._build, self._board_hz = find_core(core), build, board_hz
        self.design = design = core_design(self._core, build)
        pins = {
            name: (In if name in design.inputs and name != "clk" else Out)(width)
            for name, width in design.widths.items()
        }
        super().__init__(
            {
                "rx": In(1, init=1),
                **dict.fromkeys(("tx", "passed", "failed", "cipo_enable"), Out(1)),
                "core": Out(wiring.Signature(pins)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.uart = uart = Uart(round(self._board_hz / bridge.BAUD))
        m.submodules.stepper = stepper = Stepper()
        script = self_test.script(self._core.name, self._build)
        m.submodules.script = rom = Memory(shape=13, depth=len(script), init=script)
        step = rom.read_port()

        tested = Signal()
        bridged = Signal()
        wrong, ready, sent = Signal(), Signal(), Signal()
        expected = step.data[self_test.EXPECTED_SHIFT :][:4]
        with m.If(~tested):
            m.d.sync += [ready.eq(1), sent.eq(ready)]
            m.d.comb += [
                stepper.commands.valid.eq(ready & ~sent),
                stepper.commands.payload.eq(step.data[:7]),
            ]
            with m.If(stepper.replies.valid):
                differs = (step.data & self_test.CHECKED).any() & (
                    stepper.replies.payload[:4] != expected
                )
                m.d.sync += [
                    *(flag.eq(0) for flag in (ready, sent)),
                    step.addr.eq(step.addr + 1),
                    wrong.eq(wrong | differs),
                    tested.eq((step.data & self_test.LAST).any()),
                ]
        with m.Else():
            m.d.sync += bridged.eq(bridged | uart.received.valid)
            m.d.comb += [
                stepper.commands.valid.eq(uart.received.valid),
                stepper.commands.payload.eq(uart.received.payload),
            ]

        identity = bridge.MARK | bridge.DESIGNS.index(f"{self._core.name} {self._build}")
        free = tested & ~bridged
        m.d.comb += [
            uart.rx.eq(self.rx),
            self.tx.eq(uart.tx),
            uart.to_send.valid.eq(stepper.replies.valid & bridged),
            uart.to_send.payload.eq(stepper.replies.payload),
            stepper.replies.ready.eq(uart.to_send.ready),
            self.passed.eq(tested & ~wrong),
            self.failed.eq(wrong),
            self.cipo_enable.eq(free & ~self.core.cs_n),
            stepper.identity.eq(identity | Mux(wrong, 0, bridge.PASSED)),
            stepper.edge.eq(edges(m, ppg.CLOCK_HZ, self._board_hz)),
            stepper.cipo.eq(self.core.cipo),
            stepper.events.eq(Cat(getattr(self.core, pin) for pin in self.design.event_pins)),
        ]
        clk = self.core.clk
        turning = edges(m, self._core.clock_hz, self._board_hz)
        m.d.sync += clk.eq(Mux(free, clk ^ turning, stepper.clk))
        ports = {f"o_{name}": getattr(self.core, name) for name in self.design.outputs}
        for name in self.design.inputs:
            pin = getattr(self.core, name)
            if name in _IN_SELF_TEST:
                pin = Mux(tested, pin, _IN_SELF_TEST[name])
            elif name != "clk":
                pin = Mux(free, pin, getattr(stepper, name))
            ports[f"i_{name}"] = pin
        m.submodules.core = Instance(self.design.name, **ports)
        return m
