"""The curve that ``--spo2-curve`` names."""

from collections.abc import Sequence

import numpy as np

from auricle.spec.errors import InputError
from auricle.spec.hub.body import MAX30102, SPO2_SHIFT, Curve

_LARGEST = 1 << 15 - SPO2_SHIFT
_HEALTHY_RATIO, _HEALTHY_PERCENT, _LOW_RATIO = 0.5, (85, 110), 1.0
_MEND = "give max30102, or A,B or A,B,C for A + B R + C R^2, such as 110,-25"


def curve_of(given: str | Sequence[float]) -> Curve:
    if isinstance(given, str) and given.strip().lower() == "max30102":
        return MAX30102
    try:
        curve = Curve(*map(float, given.split(",") if isinstance(given, str) else given))
    except (TypeError, ValueError):
        raise InputError(f"--spo2-curve {given!r} is no curve; {_MEND}") from None
    if not all(abs(each) < _LARGEST - 0.01 for each in curve):
        raise InputError(f"--spo2-curve takes numbers within {_LARGEST} of 0; {_MEND}")
    healthy, low = np.polyval(curve[::-1], [_HEALTHY_RATIO, _LOW_RATIO])
    if not (_HEALTHY_PERCENT[0] <= healthy <= _HEALTHY_PERCENT[1] and low < healthy):
        raise InputError(
            f"--spo2-curve gives {healthy:.0f}% at a ratio R of {_HEALTHY_RATIO} and {low:.0f}% at "
            f"{_LOW_RATIO:g}, as no oximeter does; {_MEND}"
        )
    return curve
