"""A subject's constants, and the versioned file that holds them."""

import json
import math
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from auricle.golden.vitals import ppg, pressure
from auricle.recordings.errors import reading_errors
from auricle.spec.errors import InputError

FORMAT = 3
PRESSURES = ("map_mmhg", "systolic_mmhg", "diastolic_mmhg")
INPUTS = {
    **dict.fromkeys(PRESSURES, ("ptt_ms", "pat_ms", "rj_ms", "ij_ms")),
    "spo2_percent": ("ratio_of_ratios",),
    "pep_ms": ("rj_ms",),
}
"""What each quantity can be had from, the better first."""
_KIND = "auricle calibration"
_REACH = 1.15
"""A pressure is given for a delay up to this factor beyond those that were calibrated."""

# Of files before format 3, whose slopes were fitted freely and whose delays were not kept.
_ASSUMED_SPREAD = 1.15
_NEAR_USUAL_SPO2_SLOPE = 5.0
_DESATURATED_PERCENT = 94.0
# Format 1 measured J from the averaged beat's start, which left this much of the synthetic one.
_FORMAT_1_J = 0.86


@dataclass(frozen=True, kw_only=True)
class Fit:
    """``kept`` is the readings' mean. ``output_l_min`` is set if the radius is corrected for.

    ``least_ms`` and ``most_ms`` bound a pressure's delays at calibration.
    """

    input: str
    c1: float
    c2: float
    kept: float
    windows: int
    output_l_min: float | None = None
    least_ms: float | None = None
    most_ms: float | None = None
    is_supported: bool = True

    def reaches(self, value: float) -> bool:
        return (self.least_ms or 0) / _REACH <= value <= (self.most_ms or math.inf) * _REACH


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """``fingerprint`` names the samples that it was made from, and ``until_s`` how far."""

    source: str
    fingerprint: str
    synthetic: bool
    until_s: float
    fits: dict[str, Fit]

    @property
    def advice(self) -> str | None:
        """What to tell the user, if a fit gives no values."""
        names = ", ".join(name for name, fit in self.fits.items() if not fit.is_supported)
        cause = f"The calibration's readings did not support its slope for {names}"
        return f"{cause}, so there is no such value; calibrate again." if names else None

    def as_dict(self) -> dict[str, Any]:
        stored = asdict(self)
        for fit in stored["fits"].values():
            del fit["is_supported"]
        return {"kind": _KIND, "format": FORMAT, **stored}


def read_calibration(path: Path) -> Calibration:
    with reading_errors(path):
        raw = path.read_bytes()
    mend = "make one with `auricle calibrate`"
    try:
        stored = json.loads(raw)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is no calibration file (JSON: {error}); {mend}") from error
    if not isinstance(stored, dict) or stored.get("kind") != _KIND:
        raise InputError(f"{path} is no calibration file; {mend}")
    try:
        if (found := _typed(stored, "format", int, float)) not in range(1, FORMAT + 1):
            raise InputError(
                f"{path} has format {found}, and this release reads 1 to {FORMAT}; upgrade"
            )
        fits = {name: _fit(name, fit, found) for name, fit in _typed(stored, "fits", dict).items()}
        return Calibration(
            source=_typed(stored, "source", str),
            fingerprint=_typed(stored, "fingerprint", str),
            synthetic=_typed(stored, "synthetic", bool),
            until_s=_typed(stored, "until_s", int, float),
            fits=fits,
        )
    except KeyError as error:
        raise InputError(f"{path} is damaged: {error} is missing or wrong; {mend}") from error


def _fit(name: str, stored: Any, version: int) -> Fit:
    if not isinstance(stored, dict) or _typed(stored, "input", str) not in INPUTS.get(name, ()):
        raise KeyError(name)
    numbers = {key: _typed(stored, key, int, float) for key in ("c1", "c2", "kept", "windows")}
    output = _typed(stored, "output_l_min", int, float, type(None))
    if output is not None and not 0 < output < numbers["kept"]:
        raise KeyError("output_l_min")
    fit = Fit(input=stored["input"], output_l_min=output, **numbers)
    if version < 3:
        return _migrated(name, fit, version)
    if name not in PRESSURES:
        return fit
    return replace(fit, **{key: _typed(stored, key, int, float) for key in ("least_ms", "most_ms")})


def _migrated(name: str, fit: Fit, version: int) -> Fit:
    """The readings are gone, so a fit is judged by whether any could have supported its slope."""
    if name == "spo2_percent":
        is_usual = abs(fit.c2 - ppg.USUAL_SPO2.slope) <= _NEAR_USUAL_SPO2_SLOPE
        is_possible = ppg.LEAST_SPO2_SLOPE <= fit.c2 <= ppg.USUAL_SPO2.steepest
        had_a_fall = fit.kept < _DESATURATED_PERCENT
        return replace(fit, is_supported=is_usual or (is_possible and had_a_fall))
    if name not in PRESSURES:
        return fit
    if not (0 < fit.c2 <= pressure.STEEPEST_MMHG and abs(fit.c1 - fit.kept) < 10 * fit.c2):
        return replace(fit, is_supported=False)
    if version == 1 and fit.output_l_min:
        fit = replace(fit, output_l_min=fit.output_l_min / _FORMAT_1_J)
    mean_ms = 1e3 * math.exp((fit.c1 - fit.kept) / fit.c2)
    return replace(fit, least_ms=mean_ms / _ASSUMED_SPREAD, most_ms=mean_ms * _ASSUMED_SPREAD)


def _typed(stored: dict[str, Any], key: str, *kinds: type) -> Any:
    value = stored[key]
    if type(value) not in kinds or (type(value) in (int, float) and not abs(value) < 1e9):
        raise KeyError(key)
    return value
