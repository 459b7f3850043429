"""The extended build's R detector. Sample numbers count the input pairs from 0."""

from typing import NamedTuple

from auricle.golden.digital.ptt_processor.envelope import Envelope, Peak
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended as spec


class Beat(NamedTuple):
    """``late`` if the search back found it."""

    at: int
    r: int
    late: bool


class Ruling(NamedTuple):
    """What was made of the peak known at sample ``at``, which came ``gap`` after the last beat."""

    at: int
    gap: int
    haze: int
    swings_down: bool
    beat: bool
    blunt: bool
    """Its swing is large for its height."""
    by_swing: bool
    """Only its swing made it a beat."""
    sizeable: bool
    """It is over an eighth of the signal level."""
    early: bool
    """It came sooner than the usual interval."""
    like_t: bool
    """It may be either a late T wave or an early wide beat."""
    found_late: bool
    """The search back found a beat before it."""
    signal_level: int
    """As it had been since the last peak."""


class Detected(NamedTuple):
    """The beats of a filtered ECG, and the ruling on each of its peaks."""

    beats: list[Beat]
    rulings: list[Ruling]


class Decider:
    """Sorts peaks into beats and noise, between a running level of each."""

    def __init__(self) -> None:
        self._signal, self._noise, self._interval = spec.FIRST_LEVEL, 0, spec.FIRST_INTERVAL
        self._last_r, self._last_height = -spec.MAX_AGE, 0
        self._best: Peak | None = None
        self._clean, self._trailed, self._awaiting_trail = False, True, False

    def take(self, peak: Peak) -> tuple[list[Beat], Ruling]:
        gap, signal_level = self._gap(peak), self._signal
        # A flat line says nothing of how large the next beat will be.
        silent = gap > 2 * self._interval and peak.height >= spec.LEAST_HEIGHT
        beats = self._search_back(peak.at) if gap > 3 * self._interval // 2 else []

        gap, murky = self._gap(peak), peak.haze == spec.Haze.MURKY
        t_wave = gap < spec.T_WAVE_SAMPLES and (2 * peak.height < self._last_height or murky)
        possible = (
            peak.height >= spec.LEAST_HEIGHT and gap >= spec.REFRACTORY_SAMPLES and not t_wave
        )
        tall = possible and peak.height > self._threshold()
        swinging = possible and peak.swing > self._signal >> spec.WIDE_SHIFT
        blunt = peak.swing > (peak.height >> 1) + (peak.height >> 3)
        # A wide beat trails a T wave of its own, and a T wave does not.
        in_t_time = swinging and blunt and gap < spec.LATE_T_SAMPLES
        like_t = in_t_time and not self._trailed
        # After a silence the noise level has sunk, and a signal may come back within a T wave.
        distinct = self._clean and not (murky or silent) and peak.height > 2 * self._noise
        wide = swinging and distinct and not like_t
        ruling = Ruling(
            at=peak.at,
            gap=gap,
            haze=peak.haze,
            swings_down=peak.swings_down,
            beat=tall or wide,
            blunt=blunt,
            by_swing=wide and not tall,
            sizeable=peak.height > self._signal >> spec.SIZEABLE_SHIFT,
            early=min(gap, spec.MAX_INTERVAL) < self._interval,
            like_t=like_t,
            found_late=bool(beats),
            signal_level=signal_level,
        )
        if self._awaiting_trail:
            large = peak.swing > self._signal >> spec.TRAIL_SHIFT
            self._trailed = not tall and large and peak.height >= spec.LEAST_TRAIL_HEIGHT
        self._awaiting_trail = in_t_time
        if tall:
            self._clean = peak.haze == spec.Haze.CLEAN

        if ruling.beat:
            self._interval = _towards(self._interval, min(gap, spec.MAX_INTERVAL))
            self._last_height = peak.height
            return [*beats, self._accept(peak, peak.at)], ruling
        self._noise = _towards(self._noise, peak.height)
        if possible and not (self._best and self._best.height >= peak.height):
            self._best = peak
        if silent:
            self._signal = _towards(self._signal, self._noise)
        return beats, ruling

    def _search_back(self, now: int) -> list[Beat]:
        best, self._best = self._best, None
        if not (best and 2 * best.height > self._threshold()):
            return []
        # That beat was counted as noise, as others may have been.
        self._noise >>= 1
        return [self._accept(best, now)]

    def _threshold(self) -> int:
        return (self._signal + self._noise) // 2 + self._noise // 4 + self._signal // 16

    def _gap(self, peak: Peak) -> int:
        return min(peak.at - self._last_r, spec.MAX_AGE) - (peak.at - peak.r)

    def _accept(self, peak: Peak, now: int) -> Beat:
        self._signal = _towards(self._signal, peak.height)
        self._last_r, self._best = max(peak.r, now - spec.MAX_AGE), None
        return Beat(now, self._last_r, late=peak.at != now)


def detect(ecg: Ints) -> Detected:
    envelope, decider = Envelope(), Decider()
    found, rulings = list[Beat](), []
    for peak in envelope.peaks(ecg):
        taken, ruling = decider.take(peak)
        found += taken
        rulings.append(ruling)
        if ruling.beat:
            envelope.note_beat()
    return Detected(found, rulings)


def beats(ecg: Ints) -> list[Beat]:
    return detect(ecg).beats


def _towards(level: int, target: int) -> int:
    return level + (target - level >> spec.STEP_SHIFT)
