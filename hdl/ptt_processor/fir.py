"""Both channels' filters on one multiplier and one adder."""

from amaranth import Cat, Const, Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.offset_binary import less_mid_scale
from auricle.hdl.ptt_processor import multiplier
from auricle.hdl.ptt_processor.streams import FILTERED, PAIRS
from auricle.spec import ptt_processor as ptt

_CHANNELS = (ptt.ECG_TAPS, ptt.BCG_TAPS)
_COEFFICIENTS = [tap for taps in _CHANNELS for tap in reversed(taps)]
_DIGITS = max(len(multiplier.recode(tap)) for tap in _COEFFICIENTS)
_HALF = 1 << (ptt.FRACTION_BITS - 1)
# Each sum starts from the half that rounds it, plus all that the multiplier will leave out.
_ECG_START, _BCG_START = (_HALF + sum(map(multiplier.shortfall, taps)) for taps in _CHANNELS)
_LARGEST_TOTAL = _HALF + ptt.MID_SCALE * max(sum(map(abs, taps)) for taps in _CHANNELS)


class SerialFir(wiring.Component):
    """Filters a pair in 32 clocks: 16 for the ECG, then 16 for the BCG, with no idle clock.

    Nothing comes out until 16 pairs have gone in since reset, so neither the start-up transient
    nor the history RAM's old contents can be seen. Halves round up or, with ``to_even``, so that a
    negated input gives exactly the negated output.

    Members
    -------
    i
        Pairs of ADC codes, taken on the second clock that the filter works on them.
    ecg, bcg
        Rounded and saturated results, 17 and 33 clocks after work on their pair begins.
    saturated
        A result was limited since reset or ``clear``.
    ended
        As ``bcg.valid``, but for every pair.
    busy
        A pair is under way or its last result is on the output.
    """

    def __init__(self, *, to_even: bool = False) -> None:
        self._to_even = to_even
        super().__init__(
            {
                "i": In(PAIRS),
                "ecg": Out(FILTERED),
                "bcg": Out(FILTERED),
                "saturated": Out(1),
                "busy": Out(1),
                "ended": Out(1),
                "clear": In(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.history = history = Memory(
            shape=ptt.CODE_BITS, depth=ptt.CLOCKS_PER_PAIR, init=[]
        )
        write, read = history.write_port(), history.read_port()

        # Fetch. Each channel's history is a ring, read oldest first, so the new codes are in
        # place long before they are needed.
        step = Signal(range(ptt.CLOCKS_PER_PAIR))
        tap, channel = step[:-1], step[-1]
        newest = Signal.like(tap)
        filled = Signal()
        fetching = self.i.valid | (step != 0)
        # Step 0 stores the ECG's code, and step 1 the BCG's.
        storing, storing_bcg = step[1:] == 0, step[0]
        m.d.comb += [
            self.i.ready.eq(step == 1),
            write.en.eq(fetching & storing),
            write.addr.eq(Cat(newest, storing_bcg)),
            write.data.eq(Mux(storing_bcg, self.i.payload.bcg, self.i.payload.ecg)),
            read.en.eq(fetching),
            read.addr.eq(Cat((newest + tap + 1)[: len(tap)], channel)),
        ]
        coefficient = Signal(2 * _DIGITS)
        with m.If(fetching):
            m.d.sync += step.eq(step + 1)
            with m.Switch(step):
                for index, value in enumerate(_COEFFICIENTS):
                    with m.Case(index):
                        m.d.sync += coefficient.eq(multiplier.pack(value))
        with m.If(step.all()):
            m.d.sync += newest.eq(newest + 1)
        with m.If(newest.all() & (step == 1)):
            m.d.sync += filled.eq(1)

        # Multiply and add, one clock behind: `step` has moved on by one.
        adding = Signal()
        m.d.sync += adding.eq(fetching)
        total = Signal(range(-_LARGEST_TOTAL, _LARGEST_TOTAL + 1), reset_less=True)
        centred = less_mid_scale(read.data)
        product = multiplier.multiply(m, centred, coefficient)
        so_far = Mux(tap == 1, Mux(channel, _BCG_START, _ECG_START), total)
        with m.If(adding):
            m.d.sync += total.eq(so_far + product)
        # By the time that a channel's sum is whole, `channel` names the other.
        finishing = adding & filled & (tap == 0)
        m.d.sync += [
            self.ecg.valid.eq(finishing & channel),
            self.bcg.valid.eq(finishing & ~channel),
            self.ended.eq(adding & (step == 0)),
        ]

        # Round and saturate.
        rounded = total[ptt.FRACTION_BITS :]
        if self._to_even:
            # A tie leaves no fraction once the half has been added. It goes down if it is odd.
            has_fraction = total[: ptt.FRACTION_BITS].any()
            rounded = Cat(rounded[0] & has_fraction, rounded[1:])
        sign_bits = rounded[ptt.FILTERED_BITS - 1 :]
        too_large = sign_bits.any() & ~sign_bits.all()
        shape = signed(ptt.FILTERED_BITS)
        limit = Mux(total[-1], Const(ptt.FILTERED_MIN, shape), Const(ptt.FILTERED_MAX, shape))
        m.d.comb += [
            self.ecg.payload.eq(Mux(too_large, limit, rounded)),
            self.bcg.payload.eq(self.ecg.payload),
            self.busy.eq(fetching | adding | self.bcg.valid),
        ]
        with m.If(self.clear):
            m.d.sync += self.saturated.eq(0)
        with m.If((self.ecg.valid | self.bcg.valid) & too_large):
            m.d.sync += self.saturated.eq(1)
        return m
