"""The envelope of the BCG's quick part, and how it repeats. It needs no polarity and no shape."""

from auricle.firmware.common.arithmetic import over, signed_over
from auricle.firmware.language import Array, State
from auricle.spec.monitor import bcg as spec

_RING = 64
_DRIFT_LAGS = 1 << spec.DRIFT_SHIFT


class Envelope(State):
    """The ring of ``bins`` runs backwards, and is held twice so that no lag wraps."""

    last = 0
    level = 0
    turn = 0
    bins = Array(2 * _RING)


class Rhythm(State):
    """Of this window. ``evidence`` holds each lag's sum of products until it is weighed.

    Its second half stays 0, so that any lag may be doubled. ``past`` gathers the evidence of
    all windows, and is halved as each ends.
    """

    evidence = Array(2 * spec.LAGS)
    past = Array(spec.LAGS)
    count = 0
    tall = 0
    bend = 0
    slope = 0
    last_loud = 0
    pause = 0
    power = 0
    pitch = 0


def take_bin(bend: int, quick: int) -> None:
    Rhythm.count += 1
    Rhythm.bend += bend >> 2
    newest = bend + quick
    size = newest + Envelope.last
    Envelope.last = newest
    Envelope.level += size - (Envelope.level >> spec.LEVEL_SHIFT)
    now = over(size, (Envelope.level >> spec.LEVEL_SHIFT) + spec.LEVEL_FLOOR, 4) - 16
    now = min(now, spec.HIGHEST_BIN)
    if now >= spec.LOUD_BIN:
        Rhythm.tall += now >= spec.TALL_BIN > Envelope.bins[Envelope.turn]
        pause = Rhythm.count - Rhythm.last_loud
        if pause > Rhythm.pause and Rhythm.last_loud:
            Rhythm.pause = pause
        Rhythm.last_loud = Rhythm.count

    Envelope.turn = Envelope.turn - 1 & _RING - 1
    Envelope.bins[Envelope.turn] = now
    Envelope.bins[Envelope.turn + _RING] = now
    if now * now < spec.LEAST_BIN**2:
        return
    for lag in reversed(range(spec.LAGS)):
        Rhythm.evidence[lag] += Envelope.bins[lag + Envelope.turn] * now


def weigh_rhythm() -> int:
    """Turn the sums into evidence, or return 0 if the signal is too steady or too slow."""
    drift = 0
    for lag in range(spec.LAGS - _DRIFT_LAGS, spec.LAGS):
        drift += Rhythm.evidence[lag]
    drift >>= spec.DRIFT_SHIFT
    sigma = Rhythm.evidence[0] - drift
    Rhythm.power = signed_over(sigma, Rhythm.count, 0)
    Rhythm.pitch = over(Rhythm.bend, Rhythm.slope, 5)
    if Rhythm.power < spec.FAINT_POWER or Rhythm.pitch < spec.SWAY_PITCH:
        return 0

    # Bartlett's formula, roughly: neighbours that are alike make chance peaks taller.
    alike = (Rhythm.evidence[1] + Rhythm.evidence[2] >> 1) - drift
    if alike > 0:
        sigma += alike
    root = Rhythm.count
    while root * root > Rhythm.count:
        root -= 1
    sigma = over(sigma, root, 0)
    for lag in range(spec.LAGS):
        evidence = signed_over(Rhythm.evidence[lag] - drift, sigma, spec.SIGMA_SHIFT)
        Rhythm.evidence[lag] = evidence
        Rhythm.past[lag] += evidence
    return 1


def forget_rhythm() -> None:
    for lag in range(spec.LAGS):
        Rhythm.evidence[lag] = 0
        Rhythm.past[lag] >>= 1
    Rhythm.count = 0
    Rhythm.tall = 0
    Rhythm.bend = 0
    Rhythm.slope = 0
    Rhythm.last_loud = 0
    Rhythm.pause = 0
