"""The breathing rate: the peak of the summed spectra of all its signs."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from auricle.golden.digital.hub.intervals import Interval
from auricle.golden.digital.hub.spectrum import powers
from auricle.golden.digital.monitor.arithmetic import leaky_sums, towards_zero
from auricle.spec import engine
from auricle.spec.arrays import Ints
from auricle.spec.hub import breathing as spec
from auricle.spec.hub.beats import Kind
from auricle.spec.hub.tracker import WINDOW

_BINS = np.arange(spec.FIRST_BIN, spec.BINS)
_TAPER = np.minimum(np.arange(1, WINDOW + 1), np.arange(WINDOW, 0, -1)).clip(
    0, 1 << spec.TAPER_SHIFT
)


def changes(values: Ints) -> Ints:
    """An input's series, from its value at each tick of the axes."""
    shift, count = spec.SMOOTH_SHIFT, spec.SLOT_MOTIONS
    smooth = leaky_sums(values - values[0], shift)[1:] >> shift - spec.LEVEL_SHIFT
    triangle = np.convolve(np.ones(count, np.int64), np.ones(count, np.int64))
    found = np.diff(np.convolve(smooth, triangle)[count - 1 : len(values) : count], prepend=0)
    half = 1 << engine.BITS - 1
    wrapped = (found + half) % (2 * half) - half
    return np.asarray((wrapped >> spec.CHANGE_SHIFT).clip(-spec.MOST_CHANGE, spec.MOST_CHANGE))


class Breathing:
    """A whole run's. ``levels`` has the inputs that are on, by the names of their series."""

    def __init__(self, levels: Mapping[str, Ints], ticks: int) -> None:
        slots = ticks // spec.SLOT_TICKS
        self._series = {
            name: np.zeros(spec.SLOTS_KEPT + slots + 1, np.int64) for name in spec.SERIES
        }
        for name, values in levels.items():
            self._series[name][spec.SLOTS_KEPT : -1] = changes(values)
        self._last, self._sum = (0, 0), 0 * _BINS

    def take(self, intervals: Iterable[Interval]) -> None:
        for length, kind, beat, *_ in intervals:
            if kind == Kind.GOOD:
                slot = spec.SLOTS_KEPT + beat.mark // spec.SLOT_MARKS
                last_length, last_energy = self._last
                self._series["interval"][slot] += length - last_length if last_length else 0
                if last_energy and beat.energy:
                    mean = (beat.energy + last_energy) // 2
                    change = towards_zero(beat.energy - last_energy << spec.HEIGHT_SHIFT, mean)
                    self._series["height"][slot] += change
                self._last = length, beat.energy

    def measure(
        self, ticks: int, usable: Collection[str], ranges: Mapping[str, int], *, has_heart: bool
    ) -> dict[str, int]:
        """For the window that ends after so many ticks. Two inputs have their gains' ``ranges``."""
        slots, fresh = ticks // spec.SLOT_TICKS, 0 * _BINS
        if slots < spec.FEWEST_SLOTS:
            return {}
        stop = spec.SLOTS_KEPT + slots - spec.LATE_SLOTS
        faint = spec.FAINT | {name: each >> spec.FAINT_RANGE_SHIFT for name, each in ranges.items()}
        for name in usable:
            shares = _shares(self._series[name][stop - WINDOW - 2 : stop], faint[name])
            fresh += shares >> spec.INTERVAL_SHIFT * (name == "interval")
        self._sum += fresh + (-self._sum >> spec.FADE_SHIFT)
        peak = 1 + int(np.convolve(self._sum, [1, 1, 1], "valid").argmax())
        near = slice(max(peak - spec.REACH, 0), peak + spec.REACH + 1)
        if not (mass := int(self._sum[near].sum())):
            return {}
        centre = (int(self._sum[near] @ _BINS[near]) << spec.RATE_SHIFT) // mass
        least = spec.SLOW_64THS if _BINS[peak] < spec.SLOW_BIN else spec.SURE_64THS
        is_sure = has_heart and (
            64 * mass > least * self._sum.sum()
            and 64 * fresh[near].sum() > spec.FRESH_64THS * fresh.sum()
            and spec.REACH <= peak < len(_BINS) - spec.REACH
        )
        return {"breathing": centre * spec.RATE_A_BIN >> 15, "breathing_confident": int(is_sure)}


def _shares(series: Ints, faint: int) -> Ints:
    """Of its tilted spectrum, times that of its peak."""
    wave = np.convolve(series, [1, 2, 1], "valid")
    wave -= towards_zero(int(wave.sum()), WINDOW)
    size = int(np.abs(wave).sum()) // WINDOW
    if size <= max(faint, spec.FAINTEST):
        return 0 * _BINS
    most = size * spec.MOST_HALVES // 2
    gain = (spec.USUAL_SAMPLE << 9) // size
    samples = (wave.clip(-most, most) * gain >> 9) * _TAPER >> spec.TAPER_SHIFT
    tilted = powers(samples, spec.BINS)[spec.FIRST_BIN :] * spec.TILTS >> 15
    if tilted.sum() < ((faint << 7) // size) ** 2 * (spec.USUAL_POWER >> 14):
        return 0 * _BINS
    total = int(tilted.sum()) + spec.FAINT_POWER
    peak = (int(tilted.max()) << spec.PEAK_SHIFT) // total
    return np.asarray(tilted * ((peak << spec.GAIN_SHIFT) // total) >> 15)
