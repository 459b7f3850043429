"""From the hub's own registers to vitals in physical units, on a recording's axis."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from auricle.spec import hub as spec
from auricle.spec.hub import beats, body, breathing


class Rate(NamedTuple):
    """For the 8 s that end at ``time_s``."""

    time_s: float
    bpm: float | None
    confident: bool


class Interval(NamedTuple):
    """It ends with the beat at ``time_s``."""

    time_s: float
    ms: float
    good: bool


class More(NamedTuple):
    """A window's further vitals. Each is None unless the hub is confident of it."""

    rmssd_ms: float | None = None
    sdnn_ms: float | None = None
    rhythm: str | None = None
    breathing_per_min: float | None = None
    spo2_percent: float | None = None
    perfusion_percent: float | None = None
    steps: int | None = None
    on_skin: bool | None = None


def more_of(record: Mapping[str, int]) -> More:
    def scaled(name: str, shift: int) -> float | None:
        return round(record[name] / 2**shift, 2) if record[name] else None

    breaths = scaled("breathing", breathing.RATE_SHIFT)
    return More(
        rmssd_ms=scaled("rmssd", beats.VARIABILITY_SHIFT),
        sdnn_ms=scaled("sdnn", beats.VARIABILITY_SHIFT),
        rhythm=beats.Rhythm(record["rhythm"]).name.lower() if record["rhythm"] else None,
        breathing_per_min=breaths if record["breathing_confident"] else None,
        spo2_percent=scaled("spo2", body.SPO2_SHIFT),
        perfusion_percent=scaled("perfusion", body.PERFUSION_SHIFT),
        steps=record["steps"],
        on_skin=record["skin"] == body.Skin.ON if record["skin"] else None,
    )


def intervals_of(words: Sequence[int], start_s: float = 0.0) -> list[Interval]:
    """From words of `interval`, the first of which begins at ``start_s``."""
    kinds, lengths = np.divmod(np.array(words, np.int64), 1 << beats.LENGTH_BITS)
    rows = zip(lengths.cumsum().tolist(), lengths.tolist(), kinds.tolist(), strict=True)
    return [
        Interval(
            round(start_s + mark / beats.MARK_HZ, 6),
            1e3 * length / beats.MARK_HZ,
            kind == beats.Kind.GOOD,
        )
        for mark, length, kind in rows
        if kind > beats.Kind.WAIT
    ]


def rate_of(word: int, number: int, start_s: float = 0.0) -> Rate:
    """``number`` counts the rates before it."""
    fields = spec.RATE.unpack(np.array([[word]]))
    return Rate(
        round(start_s + (spec.RATE_SPAN_TICKS + number * spec.RATE_TICKS) / spec.TICK_HZ, 6),
        round(int(fields["bpm"][0]) / 2**spec.RATE_SHIFT, 2) or None,
        bool(fields["confident"][0]),
    )


def rates_of(words: Sequence[int], start_s: float) -> list[Rate]:
    """From every word since the start."""
    return [rate_of(word, number, start_s) for number, word in enumerate(words)]
