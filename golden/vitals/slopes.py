"""How far one person's readings may move a slope from the one that is usual."""

from typing import NamedTuple

import numpy as np

from auricle.spec.arrays import Floats

_SCATTERS = (1.5, 3.0)


class Usual(NamedTuple):
    """The usual ``slope``, the ``steepest`` to believe, and the readings' ``scatter`` at rest."""

    slope: float
    steepest: float
    scatter: float


def drawn_slope(own: float, inputs: Floats, usual: Usual) -> float:
    """Between the usual slope and the readings' ``own``. It is 0 if they clearly run the other way.

    The readings have a say only as far as the inputs explain a change in them: none up to 1.5 times
    their scatter, and the whole of it from 3 times. Their number gives them no more, because a
    person at rest drifts, and drift does not average out.
    """
    own = float(np.clip(own, -usual.steepest, usual.steepest))
    say = float(np.interp(abs(own) * inputs.std() / usual.scatter, _SCATTERS, (0, 1)))
    if say and own < 0:
        return 0.0
    return usual.slope + say * (own - usual.slope)
