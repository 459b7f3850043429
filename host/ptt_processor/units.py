"""From the PTT processor's registers to vitals in physical units."""

from dataclasses import dataclass

import numpy as np

from auricle.host.ptt_processor.scaling import Stimulus
from auricle.recordings.resampling import Sampled
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools, Floats, Ints
from auricle.spec.ptt_processor import extended as ptt_extended

SAMPLE_MS = ptt_extended.SAMPLE_MS

_BCG_FLAGS = {"j_on_edge", "no_i", "no_window", "no_heartbeat", "motion"}
_HARMLESS_GAP_S = 0.02
_REGULAR = (0.6, 1.6)  # Of the median interval; a missed or extra beat falls outside.


@dataclass(frozen=True, kw_only=True)
class Vitals:
    """What could not be measured is None, and ``flags`` say why.

    ``confident`` is the core's verdict on the heart rate, or None from a core that gives none.
    """

    heart_rate_bpm: float | None
    rj_ms: float | None
    ij_ms: float | None
    flags: tuple[str, ...]
    confident: bool | None = None


def interpret(
    readout: ptt.Readout, stimulus: Stimulus, ecg: Sampled | None, bcg: Sampled | None
) -> Vitals:
    """One measurement's vitals. ``ecg`` or ``bcg`` is None if the recording lacks it."""
    flags = [flag for flag in readout.flags if bcg or flag not in _BCG_FLAGS]
    channels = [
        (s, codes) for s, codes in ((ecg, stimulus.ecg_codes), (bcg, stimulus.bcg_codes)) if s
    ]
    rj_ms, said = readout.rj * SAMPLE_MS, None
    if isinstance(readout, ptt_extended.Readout):
        rj_ms, said = readout.rj_ms, ptt_extended.VERDICT.decode(readout.verdict)
    uneven = not regular(np.diff(readout.r_waves).astype(np.int64)).all()
    noticed = {
        "no_ecg": not ecg,
        "no_bcg": not bcg,
        "one_beat": readout.beats == 1,
        "irregular": uneven if said is None else "irregular" in said,
        "rj_jumped": "rj_jumped" in (said or ()),
        "clipped": any(
            codes.min() <= stimulus.floor or codes.max() == ptt.MAX_CODE for _, codes in channels
        ),
        "gap": any(sampled.missing[stimulus.span].any() for sampled, _ in channels),
    }
    flags += [flag for flag, raised in noticed.items() if raised]

    heart_rate_bpm = None
    if ecg and readout.beats > 1:
        first_r, last_r = readout.r_waves[0], readout.r_waves[readout.beats - 1]
        between = ecg.missing[stimulus.span.start + first_r : stimulus.span.start + last_r]
        if not could_hide_a_beat(between, ptt.SAMPLE_RATE_HZ):
            span_s = (last_r - first_r) / ptt.SAMPLE_RATE_HZ
            heart_rate_bpm = round(60 * (readout.beats - 1) / span_s, 2)
    found_j = bcg and readout.rj and "j_on_edge" not in flags
    return Vitals(
        heart_rate_bpm=heart_rate_bpm,
        rj_ms=rj_ms if found_j else None,
        ij_ms=readout.ij * SAMPLE_MS if found_j and readout.ij else None,
        flags=tuple(flags),
        confident=None if said is None else "confident" in said and heart_rate_bpm is not None,
    )


def regular(intervals: Floats | Ints) -> Bools:
    """Which beat intervals are near their median."""
    ratios = intervals / np.median(intervals) if len(intervals) else intervals
    return (ratios >= _REGULAR[0]) & (ratios <= _REGULAR[1])


def could_hide_a_beat(missing: Bools, rate_hz: float) -> bool:
    longest = np.diff(np.flatnonzero(np.concatenate(([True], ~missing, [True])))).max() - 1
    return bool(longest > round(_HARMLESS_GAP_S * rate_hz))
