"""The extended build's R detector. Sample numbers count the input pairs from 0."""

from typing import NamedTuple

import numpy as np

from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended as spec


class Peak(NamedTuple):
    """A peak of the envelope, known at sample ``at``, with its largest lobe at sample ``r``."""

    at: int
    r: int
    height: int


class Beat(NamedTuple):
    """``late`` if the search back found it."""

    at: int
    r: int
    late: bool


def peaks(ecg: Ints) -> list[Peak]:
    """Each rise of the envelope that nothing tops for a while. Without one, an empty peak."""
    size = np.minimum(np.abs(ecg), ptt.FILTERED_MAX)
    sums = (
        np.convolve(size, np.ones(spec.ENVELOPE_SAMPLES, np.int64))[: len(size)]
        if len(size)
        else size
    )
    heights = np.where(np.diff(sums, prepend=0) > 0, sums >> spec.ENVELOPE_SHIFT, 0)
    found = []
    lobe = height = 0
    lobe_at = top = r = FIRST_FILTERED - 1
    for now, (value, rise) in enumerate(
        zip(size.tolist(), heights.tolist(), strict=True), FIRST_FILTERED
    ):
        if value > lobe or now - lobe_at == spec.ENVELOPE_SAMPLES:
            lobe, lobe_at = value, now
        if rise > height:
            height, top, r = rise, now, lobe_at
        elif now - top == spec.HOLD_SAMPLES:
            found.append(Peak(now, r, height))
            height, top, r = 0, now, now
    return found


class Decider:
    """Sorts peaks into beats and noise, between a running level of each."""

    def __init__(self) -> None:
        self._signal, self._noise, self._interval = spec.FIRST_LEVEL, 0, spec.FIRST_INTERVAL
        self._last_r, self._last_height = -spec.MAX_AGE, 0
        self._best: Peak | None = None

    def take(self, peak: Peak) -> list[Beat]:
        beats = []
        gap = self._gap(peak)
        # A flat line says nothing of how large the next beat will be.
        silent = gap > 2 * self._interval and peak.height >= spec.LEAST_HEIGHT
        if gap > 3 * self._interval // 2:
            if self._best and 2 * self._best.height > self._threshold():
                beats.append(self._accept(self._best, peak.at))
                # That beat was counted as noise, as others may have been.
                self._noise >>= 1
            self._best = None

        gap = self._gap(peak)
        t_wave = gap < spec.T_WAVE_SAMPLES and 2 * peak.height < self._last_height
        possible = (
            peak.height >= spec.LEAST_HEIGHT and gap >= spec.REFRACTORY_SAMPLES and not t_wave
        )
        if possible and peak.height > self._threshold():
            self._interval = _towards(self._interval, min(gap, spec.MAX_INTERVAL))
            self._last_height = peak.height
            return [*beats, self._accept(peak, peak.at)]
        self._noise = _towards(self._noise, peak.height)
        if possible and not (self._best and self._best.height >= peak.height):
            self._best = peak
        if silent:
            self._signal = _towards(self._signal, self._noise)
        return beats

    def _threshold(self) -> int:
        return (self._signal + self._noise) // 2 + self._noise // 4 + self._signal // 16

    def _gap(self, peak: Peak) -> int:
        return min(peak.at - self._last_r, spec.MAX_AGE) - (peak.at - peak.r)

    def _accept(self, peak: Peak, now: int) -> Beat:
        self._signal = _towards(self._signal, peak.height)
        self._last_r, self._best = max(peak.r, now - spec.MAX_AGE), None
        return Beat(now, self._last_r, late=peak.at != now)


def beats(ecg: Ints) -> list[Beat]:
    decider = Decider()
    return [beat for peak in peaks(ecg) for beat in decider.take(peak)]


def _towards(level: int, target: int) -> int:
    return level + (target - level >> spec.STEP_SHIFT)
