"""The peaks of the filtered ECG's envelope. Sample numbers count the input pairs from 0."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended as spec


class Peak(NamedTuple):
    """A peak of the envelope, known at sample ``at``, with its marker at sample ``r``."""

    at: int
    r: int
    height: int
    swing: int = 0
    """The size of the slow wave under it."""
    swings_down: bool = False
    haze: int = spec.Haze.CLEAN


def slow_wave(ecg: Ints) -> Ints:
    """Two leaky sums undo the band-pass below 20 Hz, where a wide beat has its energy."""
    first = _leaky_sums(ecg.tolist())
    second = np.array(_leaky_sums(first[:-1])[1:], np.int64)
    size = np.minimum(np.abs(second) >> spec.LEAK_SHIFT, spec.MAX_SWING)
    return np.asarray(np.sign(second) * size)


def _leaky_sums(values: list[int]) -> list[int]:
    """From 0 before the first value. The leak is rounded towards 0, so either sign is alike."""
    shift = spec.LEAK_SHIFT
    return list(
        accumulate(
            values, lambda s, x: x + s - (s >> shift if s > 0 else -(-s >> shift)), initial=0
        )
    )


class Envelope:
    """Finds peaks one at a time, since each beat has a say in where the next one's marker lies."""

    def __init__(self) -> None:
        self._favour = self._dissent = self._marker_sign = self._largest_sign = 0

    def note_beat(self) -> None:
        """The last peak was a beat. Its largest lobe votes, since the marker would only agree."""
        if not self._favour:
            self._favour = self._marker_sign
        elif self._largest_sign == self._favour:
            self._dissent = max(self._dissent - 2, 0)
        elif self._dissent < spec.MAX_DISSENT:
            self._dissent += 1
        else:
            self._favour, self._dissent = -self._favour, 0

    def peaks(self, ecg: Ints) -> Iterator[Peak]:
        """Each rise of the envelope that nothing tops for a while. Without one, an empty peak."""
        sizes = np.minimum(np.abs(ecg), ptt.FILTERED_MAX)
        changes = sizes - np.pad(sizes, (spec.ENVELOPE_SAMPLES, 0))[: len(sizes)]
        levels = np.cumsum(changes) >> spec.ENVELOPE_SHIFT
        columns = (sizes, np.sign(ecg), levels, levels * (changes > 0), slow_wave(ecg))
        lobe = lobe_sign = largest = height = swing = haze = 0
        lobe_at = top = r = FIRST_FILTERED - 1
        for now, (size, sign, level, rise, slow) in enumerate(
            zip(*(column.tolist() for column in columns), strict=True), FIRST_FILTERED
        ):
            expired = now - lobe_at == spec.ENVELOPE_SAMPLES
            if size > min(lobe, largest) or expired:
                out_of_favour = sign * (self._favour or lobe_sign) < 0
                vote = size - (size >> spec.VOTE_HANDICAP_SHIFT) * out_of_favour
                weight = (
                    size - (size >> spec.HANDICAP_SHIFT) * out_of_favour if self._favour else vote
                )
                if weight > lobe or expired:
                    lobe, lobe_sign, lobe_at = weight, sign, now
                if vote > largest:
                    largest, self._largest_sign = vote, sign
            if now - r == spec.HAZE_AGE:
                haze = sum(level > height >> shift for shift in spec.HAZE_SHIFTS)
            if abs(slow) > abs(swing) if now - top <= spec.HUMP_SAMPLES else rise > height:
                swing = slow
            if rise > height:
                height, top, r, self._marker_sign = rise, now, lobe_at, lobe_sign
            elif now - top == spec.HOLD_SAMPLES:
                yield Peak(now, r, height, abs(swing), swing < 0, haze)
                height, swing, largest, top, r = 0, 0, 0, now, now
