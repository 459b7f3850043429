"""Whether a channel's samples look like a waveform, judged from a bounded part of them."""

import numpy as np

from auricle.recordings.samples import Samples
from auricle.spec.arrays import Floats

FLAT, RAMP = "never changes", "only counts up"
_PIECES, _PIECE = 8, 8192
_FEWEST = 200
_SLOW_STEP_S = 0.2


def excerpts(samples: Samples) -> list[Floats]:
    """All of a short channel, or some pieces from the start to the end of a long one."""
    if len(samples) <= _PIECES * _PIECE:
        return [samples[:]]
    starts = np.linspace(0, len(samples) - _PIECE, _PIECES).astype(int).tolist()
    return [samples[start : start + _PIECE] for start in starts]


def why_no_waveform(samples: Samples, rate_hz: float) -> str | None:
    """What the channel does instead. None for a waveform, and for too few samples to tell."""
    if len(samples) < _FEWEST:
        return None
    pieces = [piece[np.abs(piece) < 1e100] for piece in excerpts(samples)]
    levels = len(np.unique(np.concatenate(pieces)))
    if levels <= 2:
        return "has only two values" if levels == 2 else FLAT
    steps = np.concatenate([np.diff(piece) for piece in pieces])
    changes = np.flatnonzero(steps)
    if len(changes) < 2 or np.median(np.diff(changes)) >= max(_SLOW_STEP_S * rate_hz, 4):
        return "changes only in slow steps"
    # A counter may wrap, and a clock may be uneven.
    if np.mean(steps[changes] == 1) > 0.85 or np.mean(steps[changes] > 0) > 0.995:
        return RAMP
    return None
