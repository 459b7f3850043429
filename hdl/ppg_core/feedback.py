"""The feedback that sets the LED and DRE codes."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.register_port import struct_of
from auricle.hdl.ppg_core.bias_loop import READING, BiasLoop
from auricle.hdl.ppg_core.streams import CODES, CONVERSIONS
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core import Mode

SETTINGS = struct_of(
    ppg.REGISTERS,
    (
        *("mode", "low", "high", "target", "led_min", "led_max", "hold_off"),
        *(f"manual_{name}" for name in ppg.Codes._fields),
    ),
)
# The search's stages, of a frame for each bit of a code.
_DARK, _LEDS, _LIT, _DONE = range(4)
_FIRST_STRIDE = (1 << ppg.CODE_BITS) // 4


class Feedback(wiring.Component):
    """Directs a :class:`BiasLoop` each for the red, infrared and dark slots.

    The first codes are there one clock after reset. After that they change only at ``update``,
    which must come between frames. Thresholds act on each conversion; all other settings are
    taken at ``update``.

    Members
    -------
    changing
        The codes change with this clock.
    searching, too_bright
        Of the frame whose conversions have come since the last ``update``.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "settings": In(SETTINGS),
                "i": In(CONVERSIONS),
                "update": In(1),
                "codes": Out(CODES),
                "changing": Out(1),
                "searching": Out(1),
                "too_bright": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        s = self.settings
        loops = {name: BiasLoop(lit=name != "dark") for name in ("red", "ir", "dark")}
        for name, loop in loops.items():
            m.submodules[name] = loop
        red, ir, dark = loops.values()

        fresh, was_fast = Signal(init=1), Signal()
        update = self.update | fresh
        fast, manual = s.mode == Mode.FAST, s.mode == Mode.MANUAL
        published = (s.mode == Mode.PUBLISHED) & ~fresh
        # Frames since the DRE last changed or, in `fast`, since the light was last disturbed.
        age = Signal.like(s.hold_off)

        code, slot = self.i.payload.code, self.i.payload.slot
        # Narrower thresholds while it settles leave a margin for noise and larger beats to come.
        guarded = was_fast & (age < ppg.GUARD_FRAMES)
        guard = Mux(guarded, ppg.GUARD_CODES, 0)
        reading = Signal(READING)
        m.d.comb += [
            reading.low.eq(code < s.low + guard),
            reading.high.eq(code + guard > s.high),
            reading.above_centre.eq(code >= ppg.CENTRE),
            red.sample.eq(self.i.valid & (slot == ppg.RED_SLOT)),
            ir.sample.eq(self.i.valid & (slot == ppg.IR_SLOT)),
            dark.sample.eq(self.i.valid & ~red.sample & ~ir.sample),
        ]
        railed = Signal()
        with m.If(self.i.valid & code.matches(0, ppg.ADC_MAX)):
            m.d.sync += railed.eq(1)

        # The search is one counter: `bit` counts a stage's frames, and carries into `stage`.
        bit, stage = Signal(range(ppg.CODE_BITS)), Signal(range(_DONE + 1), init=_DONE)
        restart = fast & (~was_fast | red.drifted | ir.drifted | dark.drifted)
        in_stage = [fast & ~restart & (stage == each) for each in range(_DONE + 1)]
        ends = [in_stage[each] & bit.all() for each in range(_DONE)]
        m.d.comb += self.searching.eq(stage != _DONE)
        with m.If(update):
            m.d.sync += [fresh.eq(0), was_fast.eq(fast), railed.eq(0)]
            with m.If(restart | ~fast):
                m.d.sync += [bit.eq(0), stage.eq(Mux(fast, _DARK, _DONE))]
            with m.Elif(self.searching):
                m.d.sync += Cat(bit, stage).eq(Cat(bit, stage) + 1)
            moves_dre = red.moves_dre | ir.moves_dre | dark.moves_dre
            with m.If(fresh | restart | (fast & railed) | (moves_dre & ~(fast & guarded))):
                m.d.sync += age.eq(1)
            with m.Elif(~age.all()):
                m.d.sync += age.eq(age + 1)

        for loop in loops.values():
            m.d.comb += [
                loop.reading.eq(reading),
                loop.update.eq(update),
                loop.orders.stride.eq(_FIRST_STRIDE >> bit),
                loop.orders.track.eq(in_stage[_DONE]),
                loop.orders.published.eq(published),
                loop.orders.dre_free.eq(age >= s.hold_off),
            ]
        m.d.comb += [
            dark.orders.load_dre.eq(manual),
            dark.orders.dre.eq(s.manual_dre_dark),
            dark.orders.begin_dre.eq(restart),
            dark.orders.search_dre.eq(in_stage[_DARK]),
            self.codes.dre_dark.eq(dark.dre),
        ]

        # The LEDs search for the most light that stays under the centre with one DRE step more
        # than the target above the dark code. That centres their error on the target.
        aim = Signal(ppg.CODE_BITS + 1)
        extra_step, aim_too_high = ~fresh, aim[ppg.CODE_BITS]
        m.d.comb += aim.eq(dark.dre + s.target + extra_step)
        aiming = ends[_DARK] | (in_stage[_LEDS] & ~ends[_LEDS])
        led_min = Signal.like(s.led_min)
        m.d.comb += led_min.eq(Mux(s.led_min < s.led_max, s.led_min, s.led_max))
        too_bright = dark.too_high
        for name, loop in (("red", red), ("ir", ir)):
            m.d.comb += [
                loop.led_min.eq(led_min),
                loop.led_max.eq(s.led_max),
                loop.orders.load_led.eq(manual),
                loop.orders.led.eq(s[f"manual_led_{name}"]),
                loop.orders.load_dre.eq(manual | fresh | aiming),
                loop.orders.dre.eq(
                    Mux(manual, s[f"manual_dre_{name}"], Mux(aim_too_high, ppg.CODE_MAX, aim))
                ),
                loop.orders.begin_led.eq(ends[_DARK]),
                loop.orders.search_led.eq(in_stage[_LEDS]),
                loop.orders.begin_dre.eq(ends[_LEDS]),
                loop.orders.search_dre.eq(in_stage[_LIT]),
                self.codes[f"led_{name}"].eq(loop.led),
                self.codes[f"dre_{name}"].eq(loop.dre),
            ]
            too_bright |= loop.too_high & (manual | (loop.led <= led_min))
        m.d.comb += [
            self.too_bright.eq(too_bright & ~self.searching),
            self.changing.eq(update & (fresh | moves_dre | red.moves_led | ir.moves_led)),
        ]
        return m
