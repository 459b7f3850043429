"""The PTT processor, bit for bit. Sample numbers count the input pairs from 0."""

from typing import NamedTuple

import numpy as np

from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools, Ints

FIRST_FILTERED = ptt.TAPS - 1
"""With the published taps, the number of the first output that depends on real samples alone."""


class Filtered(NamedTuple):
    values: Ints
    limited: Bools

    @property
    def saturated(self) -> bool:
        return bool(self.limited.any())


def fir(
    codes: Ints,
    taps: tuple[int, ...],
    params: ptt.PttParams = ptt.PUBLISHED,
    *,
    to_even: bool = False,
) -> Filtered:
    """Convolve, round halves up or to even, and saturate; outputs from sample ``taps`` - 1 on."""
    if len(codes) < len(taps):
        return Filtered(np.zeros(0, np.int64), np.zeros(0, bool))
    sums = np.convolve(codes - params.mid_scale, taps, mode="valid")
    exact = sums / 2**params.filters.fraction_bits
    rounded = (np.rint(exact) if to_even else np.floor(exact + 0.5)).astype(np.int64)
    values = rounded.clip(params.filtered_min, params.filtered_max)
    return Filtered(values, values != rounded)


def r_waves(params: ptt.PttParams, ecg: Ints, threshold: int) -> Ints:
    """Sample numbers of the filtered ECG's maxima that lie in no earlier one's window.

    A maximum is above the sample before it and not below the one after, so a level top counts at
    its start.
    """
    here = ecg[1:-1]
    maxima = np.flatnonzero((here > ecg[:-2]) & (here >= ecg[2:]) & (here > threshold)) + 1
    kept: list[int] = []
    for maximum in maxima.tolist():
        if not kept or maximum - kept[-1] > params.window_words:
            kept.append(maximum)
    return np.array(kept, np.int64) + params.taps - 1


def windows(params: ptt.PttParams, bcg: Ints, beats: Ints) -> Ints:
    """A row for each counted beat with a whole window: the filtered BCG at lags 1 and up."""
    lags = np.arange(1, params.window_words + 1)
    indices = beats[: ptt.MAX_BEATS, np.newaxis] - (params.taps - 1) + lags
    rows: Ints = bcg[indices[indices[:, -1] < len(bcg)]]
    return rows


def intervals(sums: Ints) -> tuple[int, int]:
    """RJ and IJ in samples, from sums at lags 1 and up. IJ is 0 if no minimum precedes J."""
    from scipy.signal import find_peaks  # Slow to import, and most benches do without it.

    j = int(sums.argmax())
    minima = find_peaks(-sums[: j + 1], plateau_size=1)[1]["left_edges"]
    return j + 1, j - int(minima[-1]) if len(minima) else 0


def measure(params: ptt.PttParams, ecg_codes: Ints, bcg_codes: Ints, threshold: int) -> ptt.Readout:
    """What the core reports for one measurement in which no pair came too early."""
    ecg = fir(ecg_codes, params.filters.ecg, params)
    bcg = fir(bcg_codes, params.filters.bcg, params)
    found = r_waves(params, ecg.values, threshold)
    counted = found[: ptt.MAX_BEATS].tolist()
    rows = windows(params, bcg.values, found)
    rj, ij = intervals(rows.sum(axis=0)) if len(rows) else (0, 0)
    return ptt.Readout(
        first_r=min(counted, default=0),
        last_r=max(counted, default=0),
        beats=len(counted),
        rj=rj,
        ij=ij,
        status=ptt.STATUS.encode(
            no_beat=not counted,
            j_on_edge=rj in (1, params.window_words),
            no_i=rj > 0 and ij == 0,
            saturation=ecg.saturated or bcg.saturated,
            no_window=bool(counted) and not len(rows),
            beat_limit=len(counted) == ptt.MAX_BEATS,
        ),
        r_waves=tuple(found.tolist()),
    )
