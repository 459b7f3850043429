"""The LED and DRE codes of one kind of slot."""

from amaranth import Const, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from auricle.spec import ppg_core as ppg

_CODE = ppg.CODE_BITS
_MID_CODE = 1 << (_CODE - 1)

READING = data.StructLayout({"low": 1, "high": 1, "above_centre": 1})
ORDERS = data.StructLayout(
    {
        # Set a code outright.
        "load_led": 1,
        "load_dre": 1,
        "led": _CODE,
        "dre": _CODE,
        # One step of a binary search, from mid-scale with `begin`. A stride of 0 is the last.
        "begin_led": 1,
        "begin_dre": 1,
        "search_led": 1,
        "search_dre": 1,
        "stride": _CODE - 1,
        # Follow the reading by one step, with the DRE first or with the LED first.
        "track": 1,
        "published": 1,
        "dre_free": 1,
    }
)


class BiasLoop(wiring.Component):
    """Gathers a frame's readings, and at ``update`` moves the codes as ``orders`` say.

    The dark slots use one that is not ``lit``, with both LED limits at 0. Its LED code stays 0.

    Members
    -------
    reading, sample
        One of this loop's conversions against the thresholds, and its strobe.
    moves_led, moves_dre
        An update now would change that code.
    drifted
        Tracking has gone ``DRIFT_STEPS`` one way since it began.
    too_high
        A reading was high, with the DRE at its limit.
    """

    def __init__(self, *, lit: bool) -> None:
        self._lit = lit
        super().__init__(
            {
                "reading": In(READING),
                "sample": In(1),
                "orders": In(ORDERS),
                "update": In(1),
                "led_min": In(_CODE),
                "led_max": In(_CODE),
                "led": Out(_CODE),
                "dre": Out(_CODE),
                "moves_led": Out(1),
                "moves_dre": Out(1),
                "drifted": Out(1),
                "too_high": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        orders, seen = self.orders, Signal(READING)
        with m.If(self.sample):
            m.d.sync += [
                seen.low.eq(seen.low | self.reading.low),
                seen.high.eq(seen.high | self.reading.high),
                seen.above_centre.eq(self.reading.above_centre),
            ]
        with m.If(self.update):
            m.d.sync += seen.eq(0)

        # Flicker can put the dark slots past both thresholds, and then no step would help.
        outside = seen.low != seen.high
        follow = outside & (orders.track | orders.published)
        too_much = Mux(orders.search_led | orders.search_dre, seen.above_centre, seen.high)
        dre_at_limit = Mux(seen.high, self.dre == ppg.CODE_MAX, self.dre == 0)
        led_at_limit = Mux(seen.high, self.led <= self.led_min, self.led >= self.led_max)
        step_led = follow & (orders.published | dre_at_limit)
        step_dre = follow & ~dre_at_limit & (orders.track | led_at_limit & orders.dre_free)

        led, dre = Signal(_CODE), Signal(_CODE)
        wanted = _moved(m, self.led, ~too_much, orders.search_led, orders.stride, step_led)
        wanted = Mux(orders.begin_led, _MID_CODE, wanted)
        with m.If(orders.load_led):
            m.d.comb += led.eq(orders.led)
        with m.Elif((wanted < self.led_min) | (orders.published & step_dre)):
            m.d.comb += led.eq(self.led_min)
        with m.Else():
            m.d.comb += led.eq(Mux(wanted > self.led_max, self.led_max, wanted))
        # A search from mid-scale cannot leave the DRE's range.
        searched = _moved(m, self.dre, too_much, orders.search_dre, orders.stride, step_dre)
        m.d.comb += [
            dre.eq(Mux(orders.load_dre, orders.dre, Mux(orders.begin_dre, _MID_CODE, searched))),
            self.moves_led.eq(led != self.led),
            self.moves_dre.eq(dre != self.dre),
            self.too_high.eq(seen.high & dre_at_limit),
        ]

        drift = Signal(range(-ppg.DRIFT_STEPS, ppg.DRIFT_STEPS + 1))
        m.d.comb += self.drifted.eq(drift.matches(-ppg.DRIFT_STEPS, ppg.DRIFT_STEPS))
        with m.If(self.update):
            m.d.sync += self.dre.eq(dre)
            if self._lit:
                m.d.sync += self.led.eq(led)
            with m.If(~orders.track):
                m.d.sync += drift.eq(0)
            with m.Elif(outside & ~(dre_at_limit & led_at_limit)):
                m.d.sync += drift.eq(drift + Mux(seen.high, 1, -1))
        return m


def _moved(m: Module, code: Value, up: Value, search: Value, stride: Value, step: Value) -> Value:
    """``code`` a stride or a single step up or down. A search's last step goes only down."""
    distance = Signal.like(stride)
    last_step_down = (stride == 0) & ~up
    m.d.comb += distance.eq(Mux(search, stride | last_step_down, step))
    moved = Signal(signed(_CODE + 2))
    m.d.comb += moved.eq(_plus_or_minus(code, distance, plus=up))
    return moved


def _plus_or_minus(code: Value, distance: Value, *, plus: Value) -> Value:
    """The signed ``code + distance`` or ``code - distance``, on one adder.

    It saves about 75 LUT4 over the three loops.
    """
    flip = Mux(plus, Const(0, signed(_CODE)), -1)
    return code + (distance ^ flip) + ~plus
