"""The hub's rates, each from the best of its sensors."""

from itertools import accumulate

import numpy as np

from auricle.golden.digital.hub import tracker
from auricle.golden.digital.monitor.arithmetic import rate
from auricle.golden.digital.ptt_processor import adaptive_detector, verdict
from auricle.golden.digital.ptt_processor.published import fir
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools, Ints
from auricle.spec.ptt_processor import extended as ptt_extended


def words(
    count: int, ecg_codes: Ints | None, lights: Ints | None, axes: Ints, of_bcg: Ints | None
) -> list[int]:
    """For ``count`` ticks. ``of_bcg`` is the latest record's rate at each, if that may serve."""
    due = np.arange(spec.FIRST_RATE_TICKS, count + 1, spec.RATE_TICKS)
    bpm, sure = (0 * due, due < 0) if ecg_codes is None else _of_ecg(ecg_codes, due)
    source = np.full(len(due), 1 + monitor.SOURCES.index("ecg"))
    if lights is not None:
        tracked, confident = tracker.rates(lights, axes, bpm * sure)
        better = ~sure & (tracked > 0) & (confident | (bpm == 0))
        bpm, sure = np.where(better, tracked, bpm), sure | (better & confident)
        source[better] = 1 + monitor.SOURCES.index("ppg")
    elif of_bcg is not None:
        bpm, source[:] = of_bcg[due - 1], 1 + monitor.SOURCES.index("bcg")
    shift = monitor.RATE_SHIFT - spec.RATE_SHIFT
    return [
        spec.RATE.encode(bpm=each >> shift, confident=is_sure, source=name) if each else 0
        for each, is_sure, name in zip(bpm.tolist(), sure.tolist(), source.tolist(), strict=True)
    ]


def _of_ecg(codes: Ints, due: Ints) -> tuple[Ints, Bools]:
    """The PTT processor's own evidence, weighed over the 8 s before each of those ticks."""
    beats, rulings = adaptive_detector.detect(fir(codes, ptt.ECG_TAPS, to_even=True).values)
    at, r = np.array([(beat.at, beat.r) for beat in beats], np.int64).reshape(-1, 2).T
    ruled_at = np.array([ruling.at for ruling in rulings], np.int64)
    grounds, votes, _ = verdict.evidence(rulings, verdict.spiked(codes, rulings))
    doubted_at = ruled_at[np.any(list(grounds.values()), axis=0)]
    most = spec.MOST_MAJORITY
    majorities = list(
        accumulate(
            np.sign(votes).tolist(),
            lambda total, vote: max(min(total + vote, most), -most),
            initial=0,
        )
    )
    bpm, sure = np.zeros(len(due), np.int64), np.zeros(len(due), bool)
    for row, now in enumerate(due.tolist()):
        since = now - spec.FIRST_RATE_TICKS
        recent = r[np.searchsorted(r, since) : np.searchsorted(at, now)]
        majority = majorities[np.searchsorted(ruled_at, now)]
        if len(recent) >= monitor.FEWEST_BEATS and majority >= 0:
            bpm[row] = rate(len(recent) - 1, (recent[-1] - recent[0]) * monitor.SAMPLE)
            doubts = np.ptp(np.searchsorted(doubted_at, [since, now]))
            sure[row] = majority >= ptt_extended.LEAST_MAJORITY and not doubts
    return bpm, sure
