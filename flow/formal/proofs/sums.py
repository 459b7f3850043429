"""Accumulators never wrap. Each is held within bounds, and moves by too little to leap them."""

from itertools import accumulate

from amaranth import Array, Const, Mux, Signal, signed

from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.ppg_core.decimator import CLOCKS_PER_TAP, Decimator
from auricle.hdl.ptt_processor import multiplier
from auricle.hdl.ptt_processor.accumulator import BcgAccumulator
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.ppg_core import decimator as ppg_filter

_WIDE = signed(34)


def _table(h: Harness, values: list[int], index: Signal) -> Signal:
    found = Signal(_WIDE)
    h.m.d.comb += found.eq(Array(Const(value, _WIDE) for value in values)[index])
    return found


def the_summed_beat_never_wraps(h: Harness) -> None:
    """For up to 127 windows of any samples. Words do not interact, so there are three."""
    h.real_ram = h.merge_twice = True
    m, block = h.m, BcgAccumulator(ptt.PttParams(window_words=3))
    opening, sampling = Signal(), Signal()
    inside = h.add(block, open=opening, scan=0, i__valid=sampling)
    windows = h.count(opening, 0, ptt.MAX_BEATS)
    m.d.comb += [
        opening.eq(h.free() & ~inside.adding & (windows != ptt.MAX_BEATS)),
        sampling.eq(h.free() & ~h.before(sampling | opening)),
    ]
    writing = inside.adding & sampling
    exact = [Signal(signed(ptt.SUM_BITS), name=f"exact{word}") for word in range(3)]
    for word, total in enumerate(exact):
        following = total + block.i.payload
        with m.If(writing & (inside.index == word)):
            m.d.sync += total.eq(following)
        added = windows - (inside.adding & (inside.index <= word))
        top = total >> ptt.FILTERED_BITS - 1
        h.always((top >= -added) & (top < added) | (total == 0))
        wrote = inside.write.data.as_signed()
        h.always(wrote == following, when=writing & (inside.index == word))
    h.always(windows != 0, inside.index < 3, when=inside.adding)
    h.cover(writing & (windows == 3) & (exact[0] == 3 * ptt.FILTERED_MIN))


def the_ptt_filters_sum_never_wraps(h: Harness) -> None:
    block = SerialFir()
    inside = h.add(block)
    bounds = [0] * ptt.CLOCKS_PER_PAIR
    for channel, taps in enumerate((ptt.ECG_TAPS, ptt.BCG_TAPS)):
        start = 128 + sum(map(multiplier.shortfall, taps))
        sizes = (ptt.MID_SCALE * abs(tap) + multiplier.shortfall(tap) for tap in reversed(taps))
        for tap, bound in enumerate(list(accumulate(sizes, initial=start))[1:]):
            bounds[(channel * ptt.TAPS + tap + 2) % len(bounds)] = bound
    h.always(inside.adding, when=inside.step != 0)
    bound, total = _table(h, bounds, inside.step), inside.total
    leap = ptt.MID_SCALE * (max(map(abs, ptt.ECG_TAPS + ptt.BCG_TAPS)) + 1)
    h.always(total <= bound, total >= -bound, when=inside.adding & (inside.step != 1))
    h.always(
        abs(total - h.before(total)) <= leap, when=h.before(inside.adding & (inside.step[:-1] != 1))
    )
    h.cover(block.ended & (total != 0))


def the_ppg_filters_sum_never_wraps(h: Harness) -> None:
    block = Decimator()
    inside = h.add(block)
    taps = [0] * 3 + list(ppg_filter.TAPS[::-1])
    half = 1 << ppg.OUTPUT_SHIFT - 1
    tap = _table(h, taps, inside.tap)
    ends = [
        _table(
            h,
            list(accumulate((pick(t, 0) * ppg.ADC_MAX for t in taps), initial=half))[:-1],
            inside.tap,
        )
        for pick in (min, max)
    ]
    multiplying = inside.step >= 2
    so_far = Mux(multiplying, inside.shifted - tap, 0)
    least, most = ends[0] + Mux(tap < 0, so_far, 0), ends[1] + Mux(tap < 0, 0, so_far)
    summing = inside.busy & (multiplying | (inside.tap > 3))
    h.always(inside.step < CLOCKS_PER_TAP, inside.tap >= 3)
    h.always(inside.coefficient.data == tap, when=inside.step == 1)
    h.always(inside.step == 0, inside.tap == 3, when=~inside.busy)
    for place in range(ppg.ADC_BITS):
        h.always(inside.shifted == tap << place, when=inside.step == place + 2)
    h.always(inside.total >= least, inside.total <= most, when=summing)
    h.always(
        abs(inside.total - h.before(inside.total)) <= 1 << 24, when=h.before(summing) & summing
    )
    h.cover(summing & (inside.total != half))


PROPERTIES = (
    the_summed_beat_never_wraps,
    the_ptt_filters_sum_never_wraps,
    the_ppg_filters_sum_never_wraps,
)
