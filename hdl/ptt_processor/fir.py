"""Both channels' filters on one multiplier and one adder."""

from amaranth import Cat, Const, Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.counters import reaches
from auricle.hdl.common.offset_binary import less_mid_scale
from auricle.hdl.ptt_processor import multiplier, streams
from auricle.spec import ptt_processor as ptt


class SerialFir(wiring.Component):
    """Filters a pair in 32 clocks: 16 for the ECG, then 16 for the BCG, with no idle clock.

    Those counts, and the ones below, are for 16 taps. Other lengths are padded with zeros to a
    power of two.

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

    def __init__(self, params: ptt.PttParams = ptt.PUBLISHED, *, to_even: bool = False) -> None:
        self._params, self._to_even = params, to_even
        super().__init__(
            {
                "i": In(streams.pairs(params)),
                "ecg": Out(streams.filtered(params)),
                "bcg": Out(streams.filtered(params)),
                "saturated": Out(1),
                "busy": Out(1),
                "ended": Out(1),
                "clear": In(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, params = Module(), self._params
        channels, fraction_bits = params.filters[:2], params.filters.fraction_bits
        padding = [0] * (params.clocks_per_pair // 2 - params.taps)
        coefficients = [tap for taps in channels for tap in (*padding, *reversed(taps))]
        digits = max(len(multiplier.recode(tap)) for tap in coefficients)
        half = 1 << (fraction_bits - 1)
        # Each sum starts from the half that rounds it, plus all that the multiplier will leave out.
        ecg_start, bcg_start = (half + sum(map(multiplier.shortfall, taps)) for taps in channels)
        largest_total = half + params.mid_scale * max(sum(map(abs, taps)) for taps in channels)

        m.submodules.history = history = Memory(
            shape=params.adc_bits, depth=params.clocks_per_pair, init=[]
        )
        write, read = history.write_port(), history.read_port()

        # Fetch. Each channel's history is a ring, read oldest first, so the new codes are in
        # place long before they are needed.
        step = Signal(range(params.clocks_per_pair))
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
        coefficient = Signal(2 * digits)
        with m.If(fetching):
            m.d.sync += step.eq(step + 1)
            with m.Switch(step):
                for index, value in enumerate(coefficients):
                    with m.Case(index):
                        m.d.sync += coefficient.eq(multiplier.pack(value))
        with m.If(step.all()):
            m.d.sync += newest.eq(newest + 1)
        with m.If(reaches(newest, params.taps - 1) & (step == 1)):
            m.d.sync += filled.eq(1)

        # Multiply and add, one clock behind: `step` has moved on by one.
        adding = Signal()
        m.d.sync += adding.eq(fetching)
        total = Signal(range(-largest_total, largest_total + 1), reset_less=True)
        centred = less_mid_scale(read.data)
        product = multiplier.multiply(m, centred, coefficient)
        so_far = Mux(tap == 1, Mux(channel, bcg_start, ecg_start), total)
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
        rounded = total[fraction_bits:]
        if self._to_even:
            # A tie leaves no fraction once the half has been added. It goes down if it is odd.
            has_fraction = total[:fraction_bits].any()
            rounded = Cat(rounded[0] & has_fraction, rounded[1:])
        sign_bits = rounded[params.filtered_bits - 1 :]
        too_large = sign_bits.any() & ~sign_bits.all()
        shape = signed(params.filtered_bits)
        limit = Mux(total[-1], Const(params.filtered_min, shape), Const(params.filtered_max, shape))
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
