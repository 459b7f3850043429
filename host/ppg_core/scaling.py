"""From a recording's PPG channels to the light that the tissue returns to the front end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from auricle.host.ppg_core.pulses import rises_steeply
from auricle.recordings import resampling
from auricle.recordings.recording import Channel
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools, Floats

RATE_HZ = ptt.SAMPLE_RATE_HZ

_STAND_IN_SWING = 0.01
_MOST_SWING = 0.2  # Of the median. Beyond any perfusion, so such a signal has lost its DC.
_NOMINAL_A = 30e-6
_MOST_SWING_A = 0.8e-6


@dataclass(frozen=True, kw_only=True)
class Light:
    """``red`` and ``ir`` are about 1, at ``RATE_HZ``. ``flags`` say why they give no ratio."""

    red: Floats
    ir: Floats
    missing: Bools
    inverted: bool
    flags: tuple[str, ...]

    @property
    def duration_s(self) -> float:
        return len(self.ir) / RATE_HZ

    @property
    def target_a(self) -> float:
        """The nominal photocurrent, or less if the pulse would then outgrow the integrator."""
        swing = max(resampling.usual_swing(self.red), resampling.usual_swing(self.ir))
        return _MOST_SWING_A / max(swing, _MOST_SWING_A / _NOMINAL_A)


def ratio_flags(sampled: Sequence[resampling.Sampled]) -> tuple[str, ...]:
    """Why these channels give no ratio of ratios, if they do not."""
    if len(sampled) == 1:
        return ("one_wavelength",)
    has_dc = all(
        resampling.usual_swing(each.values) < _MOST_SWING * each.median for each in sampled
    )
    return () if has_dc else ("no_dc",)


def as_light(channels: Mapping[str, Channel]) -> Light:
    """``channels`` are ``red`` and ``ir``, or a single one, which then lights both.

    A pair with its DC is taken as it is. Anything else keeps only its shape: it is turned so that
    light falls as the pulse arrives, and scaled to a usual perfusion.
    """
    sampled = list(resampling.sample(channels).values())
    flags = ratio_flags(sampled)
    inverted = bool(flags) and rises_steeply(sampled[-1].values, RATE_HZ)
    swing = -_STAND_IN_SWING if inverted else _STAND_IN_SWING
    gains = [
        swing / (resampling.usual_swing(s.values) or 1) if flags else 1 / s.median for s in sampled
    ]
    levels = [np.maximum(1 + gain * s.values, 0) for gain, s in zip(gains, sampled, strict=True)]
    return Light(
        red=levels[0],
        ir=levels[-1],
        missing=sampled[0].missing | sampled[-1].missing,
        inverted=inverted,
        flags=flags,
    )
