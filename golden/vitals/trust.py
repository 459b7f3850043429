"""When to trust a reading: the wearer is still, and the rates agree (Winokur, section 7.3)."""

import math

from numpy.typing import ArrayLike

from auricle.golden.vitals.bcg import BAND_HZ
from auricle.golden.vitals.signals import band_passed


def is_still(acceleration_mg: ArrayLike, rate_hz: float, *, limit_mg: float = 4.0) -> bool:
    """By the standard deviation in the BCG's band. He's thesis takes under 4 mG as rest."""
    return bool(band_passed(acceleration_mg, rate_hz, BAND_HZ).std() < limit_mg)


def rates_agree(*rates_bpm: float, share: float = 1 / 16) -> bool:
    """At least two are known, and the lowest is within ``share`` of the highest."""
    known = [rate for rate in rates_bpm if not math.isnan(rate)]
    return len(known) > 1 and max(known) - min(known) <= share * max(known)
