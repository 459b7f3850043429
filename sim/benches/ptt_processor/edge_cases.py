"""The PTT processor's edge cases, each built so that its right answer is known beforehand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints

THRESHOLD = 100
PEAK = 300
"""The filtered height of every R wave that :func:`r_waves` makes."""


@dataclass(frozen=True)
class Case:
    """``expected`` holds attributes of the ``published`` build's readout."""

    ecg: Ints
    bcg: Ints
    expected: Mapping[str, object]
    threshold: int = THRESHOLD


def loudest(taps: Sequence[int], sign: int, params: ptt.PttParams = ptt.PUBLISHED) -> Ints:
    """The codes that drive a filter furthest in one direction."""
    return np.where(sign * np.array(taps) > 0, params.max_code, 0)


def r_waves(count: int, peaks: Sequence[int], width: int = 2) -> Ints:
    """An ECG whose filtered form peaks at ``peaks``. A ``width`` of 1 ties with the next sample."""
    codes = np.full(count, ptt.MID_SCALE)
    for peak in peaks:
        codes[peak - 6 - width : peak - 6] += 400
    return codes


def bcg_waves(
    count: int, peaks: Sequence[int], waves: Mapping[float, int], level: int = ptt.MID_SCALE
) -> Ints:
    """A BCG whose filtered form has a wave of the given height at each lag after ``peaks``."""
    filtered_at = np.arange(count) + ptt.DELAY_SAMPLES
    codes = np.full(count, float(level))
    for peak in peaks:
        for lag, height in waves.items():
            codes += height * np.exp(-0.5 * ((filtered_at - peak - lag) / 3) ** 2)
    return np.array(np.rint(codes), np.int64)


_IJ: dict[float, int] = {24: -100, 40: 200}


def _beats(
    count: int,
    peaks: Sequence[int],
    waves: Mapping[float, int] = _IJ,
    *,
    level: int = ptt.MID_SCALE,
    threshold: int = THRESHOLD,
    **expected: object,
) -> Case:
    return Case(r_waves(count, peaks), bcg_waves(count, peaks, waves, level), expected, threshold)


def _late_window(count: int, **expected: object) -> Case:
    """The second beat's J is the taller, so RJ tells whether its window was summed."""
    bcg = bcg_waves(count, [30], _IJ) + bcg_waves(count, [130], {12: 400}, level=0)
    return Case(r_waves(count, [30, 130]), bcg, {"beats": 2, "last_r": 130, **expected})


def _too_many_beats() -> Case:
    """Two waves tie over the first 127 beats; any later beat would tip it to the second."""
    peaks = [20 + 51 * beat for beat in range(130)]
    count = peaks[-1] + 60
    bcg = bcg_waves(count, peaks[:127], {15: 200, 38: 200})
    bcg += bcg_waves(count, peaks[127:], {38: 400}, level=0)
    expected = {"beats": 127, "last_r": peaks[126], "rj": 15, "r_waves": tuple(peaks)}
    return Case(r_waves(count, peaks), bcg, expected)


def _fullest_ram() -> Case:
    """127 beats at the lowest filtered value around lag 20 and the highest from lag 39 to 41."""
    peaks = [20 + 51 * beat for beat in range(127)]
    bcg = np.full(peaks[-1] + 51, ptt.MID_SCALE)
    for peak in peaks:
        bcg[peak + 5 : peak + 21] = loudest(ptt.BCG_TAPS, -1)
        bcg[peak + 25 : peak + 41] = loudest(ptt.BCG_TAPS, 1)
    expected = {"rj": 39, "flags": ("saturation", "beat_limit")}
    return Case(r_waves(len(bcg), peaks), bcg, expected)


def _saturated_ecg() -> Case:
    """The peak at sample 40 is cut level from 39 to 41."""
    ecg = r_waves(120, [])
    ecg[25:41] = loudest(ptt.ECG_TAPS, 1)
    expected = {"r_waves": (39,), "flags": ("saturation",)}
    return Case(ecg, bcg_waves(120, [40], _IJ), expected, ptt.FILTERED_MAX - 1)


_NOTHING = {"first_r": 0, "last_r": 0, "beats": 0, "rj": 0, "ij": 0, "flags": ("no_beat",)}

CASES = {
    "plain": _beats(300, [30, 120, 230], first_r=30, last_r=230, beats=3, rj=40, ij=16, flags=()),
    "full RAM": _fullest_ram(),
    "one beat after a full RAM": _beats(90, [30], {14: -20, 30: 20}, rj=30, flags=()),
    "no beat after a beat": Case(r_waves(90, []), bcg_waves(90, [30], _IJ), _NOTHING),
    **{
        f"{count} samples": Case(r_waves(count, []), r_waves(count, []), _NOTHING)
        for count in (0, 1, 15, 16, 17)
    },
    **{
        f"start-up at code {code}": Case(np.full(80, code), np.full(80, code), _NOTHING, 0)
        for code in (0, ptt.MAX_CODE)
    },
    "peak before the filter is full": _beats(90, [15], r_waves=()),
    "earliest peak": _beats(90, [16], r_waves=(16,)),
    "latest peak": _beats(90, [88], r_waves=(88,), rj=0, ij=0, flags=("no_window",)),
    "peak on the last sample": _beats(90, [89], r_waves=()),
    "peak at the threshold": _beats(90, [30], threshold=PEAK, beats=0),
    "peak just over the threshold": _beats(90, [30], threshold=PEAK - 1, beats=1),
    "highest threshold": _beats(90, [30], threshold=2047, beats=0),
    "maximum inside the window": _beats(150, [30, 80], r_waves=(30,)),
    "maximum just after the window": _beats(150, [30, 81], r_waves=(30, 81)),
    "last window just fits": _late_window(181, rj=12),
    "last window is cut short": _late_window(180, rj=40),
    "more than 127 beats": _too_many_beats(),
    "tie for R": Case(r_waves(90, [30], width=1), bcg_waves(90, [30], _IJ), {"r_waves": (30,)}),
    "ties for I and J": _beats(90, [30], {24.5: -100, 40.5: 200}, rj=40, ij=16),
    "two equal J waves": _beats(90, [30], {15: 200, 38: 200}, rj=15),
    "nearest minimum, not deepest": _beats(90, [30], {10: -300, 28: -60, 44: 200}, rj=44, ij=16),
    "J on the first word": _beats(90, [30], {0: 200}, rj=1, ij=0, flags=("j_on_edge", "no_i")),
    "J beyond the window": _beats(90, [30], {36: -100, 52: 200}, rj=50, flags=("j_on_edge",)),
    "J just inside the window": _beats(90, [30], {33: -100, 49: 200}, rj=49, flags=()),
    "no I": _beats(90, [30], {6: 200}, rj=6, ij=0, flags=("no_i",)),
    "BCG far below mid-scale": _beats(200, [30, 120], level=110, rj=40, ij=16, flags=()),
    "BCG far above mid-scale": _beats(200, [30, 120], level=810, rj=40, ij=16, flags=()),
    "saturated ECG": _saturated_ecg(),
}


def random_case(
    rng: np.random.Generator, count: int, params: ptt.PttParams = ptt.PUBLISHED
) -> Case:
    """Noisy beats at random times, of which only the golden model knows the outcome."""
    peaks = 20 + np.cumsum(rng.integers(30, 260, count // 30))
    peaks = peaks[peaks < count].tolist()
    rj = rng.uniform(10, 55)
    clean = np.array([r_waves(count, peaks), bcg_waves(count, peaks, {rj - 16: -99, rj: 200})])
    noisy = clean + rng.normal(0, rng.choice([2, 20, 60], (2, 1)), clean.shape)
    scale = 2.0 ** (params.adc_bits - ptt.CODE_BITS)
    ecg, bcg = np.rint(scale * noisy).clip(0, params.max_code).astype(np.int64)
    # At a higher rate the same spike is shorter, and less of it passes the filter.
    scale *= ptt.SAMPLE_RATE_HZ / max(params.sample_rate_hz, ptt.SAMPLE_RATE_HZ)
    return Case(ecg, bcg, {}, int(scale * rng.integers(120, 280)))
