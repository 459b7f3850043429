"""The PTT processor's extended build, bit for bit."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from auricle.golden.digital.ptt_processor import adaptive_detector, j_wave
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED, fir, intervals
from auricle.golden.digital.ptt_processor.verdict import Verdict, spiked, verdicts
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended as spec
from auricle.spec.registers import WORD_BITS


@dataclass(frozen=True)
class Sum:
    """One measurement's windows."""

    beat: Ints
    summed: int
    motion: bool
    coherent: bool


def activity(values: Ints) -> int:
    return int(np.abs(np.diff(values)).sum()) >> spec.ACTIVITY_SHIFT


class Screen:
    """Leaves out windows over four times as active as is usual, which it keeps learning."""

    def __init__(self) -> None:
        self._usual = self._seen = 0

    def add_up(self, windows: Iterable[Ints]) -> Sum:
        kept: list[Ints] = []
        motion = False
        for window in windows:
            level, usual = activity(window), self._usual
            learning = self._seen < spec.LEARNING_WINDOWS
            if not self._seen or (learning and 4 * level < usual):
                # What came before, if anything, was itself motion.
                motion, kept, self._usual = motion or bool(kept), [window], level
            else:
                if level > 4 * usual:
                    motion = True
                elif len(kept) < ptt.MAX_BEATS:
                    kept.append(window)
                step = usual >> spec.USUAL_SHIFT
                self._usual += step + 1 if level > usual else -step
            self._seen += 1

        # Noise adds up as the root of the count. These weights add up to about twice that.
        chance = sum(activity(w) >> (n.bit_length() - 1) // 2 for n, w in enumerate(kept, 1))
        beat = np.array(np.sum(kept, axis=0) if kept else [], np.int64)
        return Sum(beat, len(kept), motion, activity(beat) > chance)


def measure(
    ecg_codes: Ints,
    bcg_codes: Ints,
    samples: int,
    count: int,
    detected: adaptive_detector.Detected | None = None,
) -> list[spec.Readout]:
    """``count`` measurements of ``samples`` pairs each, back to back.

    A beat belongs to the one in which it is found, and its window to the one in which that ends.
    What has been ``detected`` replaces its own detector. With no rulings it gets no verdict.
    """
    ecg, bcg = (
        fir(codes[: samples * count], taps, to_even=True)
        for codes, taps in ((ecg_codes, ptt.ECG_TAPS), (bcg_codes, ptt.BCG_TAPS))
    )
    beats, rulings = detected or adaptive_detector.detect(ecg.values)
    at, r, late = np.array(beats, np.int64).reshape(-1, 3).T
    ends = r[late == 0] + spec.WINDOW_WORDS
    limited = np.flatnonzero(ecg.limited | bcg.limited) + FIRST_FILTERED
    lags = np.arange(1 - spec.WINDOW_WORDS, 1) - FIRST_FILTERED
    screen = Screen()
    readouts = []
    counts = np.bincount(at // max(samples, 1), minlength=count)[:count].tolist()
    judged = verdicts(rulings, spiked(ecg_codes, rulings), samples, counts)
    for index, verdict in enumerate(judged):
        found, closed, clipped = (
            (each >= index * samples) & (each < (index + 1) * samples)
            for each in (at, ends, limited)
        )
        total = screen.add_up(bcg.values[ends[closed, np.newaxis] + lags])
        readouts.append(_readout(index, r[found].tolist(), total, bool(clipped.any()), verdict))
    jumps = j_wave.jumps([readout.rj for readout in readouts])
    return [
        replace(readout, verdict=readout.verdict | spec.VERDICT.encode(rj_jumped=jumped))
        for readout, jumped in zip(readouts, jumps, strict=True)
    ]


def _readout(
    index: int, announced: list[int], total: Sum, saturated: bool, verdict: Verdict
) -> spec.Readout:
    r_waves = [] if verdict.noise else announced
    if verdict.noise:
        total = Sum(total.beat[:0], 0, total.motion, coherent=False)
    counted = [r % (ptt.MAX_SAMPLES + 1) for r in r_waves[: ptt.MAX_BEATS]] or [0]
    rj, ij = intervals(total.beat) if total.coherent else (0, 0)
    return spec.Readout(
        first_r=counted[0],
        last_r=counted[-1],
        beats=min(len(r_waves), ptt.MAX_BEATS),
        rj=rj,
        ij=ij,
        status=spec.STATUS.encode(
            no_beat=not r_waves,
            j_on_edge=rj in (1, spec.WINDOW_WORDS),
            no_i=rj > 0 and ij == 0,
            saturation=saturated,
            no_window=bool(r_waves) and not total.summed,
            beat_limit=len(r_waves) >= ptt.MAX_BEATS,
            no_heartbeat=total.summed > 0 and not total.coherent,
            motion=total.motion,
        ),
        r_waves=tuple(announced),
        finished=(index + 1) % 256,
        summed=total.summed,
        j_amplitude=j_wave.amplitude(total.beat) if rj else 0,
        verdict=spec.VERDICT.encode(**verdict._asdict()),
        rj_ms=j_wave.rj_ms(total.beat, rj),
        j_height=(int(total.beat.max()) >> spec.BEAT_SHIFT) % (1 << WORD_BITS) if rj else 0,
        beat=tuple((total.beat >> spec.BEAT_SHIFT).tolist()),
    )
