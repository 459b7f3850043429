"""Whether a channel's samples look like a waveform, judged from a bounded part of them."""

import numpy as np

from auricle.recordings.samples import Samples, blocks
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
    steps = np.concatenate([np.diff(piece) for piece in pieces])
    if not len(changes := np.flatnonzero(steps)):
        ranges = (
            np.ptp(b[known]) for _, b in blocks(samples, 1) if (known := abs(b) < 1e100).any()
        )
        return None if any(ranges) else FLAT
    if len(np.unique(np.concatenate(pieces))) == 2:
        return "has only two values"
    if len(changes) < 2 or np.median(np.diff(changes)) >= max(_SLOW_STEP_S * rate_hz, 4):
        return "changes only in slow steps"
    # A clock may be uneven. A counter may wrap, but in one step, whereas a wave takes several.
    steps = steps[changes]
    falls, usual = steps < 0, np.median(steps)
    wraps = np.sum(falls[1:] & falls[:-1]) <= 0.1 * np.sum(falls)
    counts = usual >= 1 and wraps and np.mean(steps == usual) > 0.7
    return RAMP if counts or np.mean(falls) < 0.005 else None


def could_be_a_rate(samples: Samples, rate_hz: float) -> bool:
    """Whether it keeps near one heart rate, in beats a minute. A monitor writes 0 for none."""
    values = np.concatenate(excerpts(samples))
    if not len(values := values[np.isfinite(values) & (values != 0)]):
        return False
    low, middle, high = np.quantile(values, [0.05, 0.5, 0.95]).tolist()
    crossings_hz = np.count_nonzero(np.diff(values > middle)) / len(values) * rate_hz
    is_held = 2 * np.count_nonzero(np.diff(values)) < len(values)
    return bool(30 <= low <= high <= min(220, 2 * low) and (is_held or crossings_hz < 0.8))
