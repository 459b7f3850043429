"""A subject's constants, and the versioned file that holds them."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from auricle.recordings.errors import reading_errors
from auricle.spec.errors import InputError

FORMAT = 2
"""Format 1 has the same keys. It had no pressure from RJ or IJ, and measured J in another way."""
PRESSURES = ("map_mmhg", "systolic_mmhg", "diastolic_mmhg")
INPUTS = {
    **dict.fromkeys(PRESSURES, ("ptt_ms", "pat_ms", "rj_ms", "ij_ms")),
    "spo2_percent": ("ratio_of_ratios",),
    "pep_ms": ("rj_ms",),
}
"""What each quantity can be had from, the better first."""
_KIND = "auricle calibration"


@dataclass(frozen=True, kw_only=True)
class Fit:
    """``kept`` is the readings' mean. ``output_l_min`` is set if the radius is corrected for."""

    input: str
    c1: float
    c2: float
    kept: float
    windows: int
    output_l_min: float | None = None


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """``fingerprint`` names the samples that it was made from, and ``until_s`` how far."""

    source: str
    fingerprint: str
    synthetic: bool
    until_s: float
    fits: dict[str, Fit]
    format: int = FORMAT

    @property
    def j_from_first_word(self) -> bool:
        """Whether its cardiac output took J from the averaged beat's start, and so reads low."""
        return self.format == 1

    def as_dict(self) -> dict[str, Any]:
        return {"kind": _KIND, "format": self.format, **asdict(self)}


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
        fits = {name: _fit(name, fit) for name, fit in _typed(stored, "fits", dict).items()}
        return Calibration(
            source=_typed(stored, "source", str),
            fingerprint=_typed(stored, "fingerprint", str),
            synthetic=_typed(stored, "synthetic", bool),
            until_s=_typed(stored, "until_s", int, float),
            fits=fits,
            format=int(found),
        )
    except KeyError as error:
        raise InputError(f"{path} is damaged: {error} is missing or wrong; {mend}") from error


def _fit(name: str, stored: Any) -> Fit:
    if not isinstance(stored, dict) or _typed(stored, "input", str) not in INPUTS.get(name, ()):
        raise KeyError(name)
    numbers = {key: _typed(stored, key, int, float) for key in ("c1", "c2", "kept", "windows")}
    output = _typed(stored, "output_l_min", int, float, type(None))
    if output is not None and not 0 < output < numbers["kept"]:
        raise KeyError("output_l_min")
    return Fit(input=stored["input"], output_l_min=output, **numbers)


def _typed(stored: dict[str, Any], key: str, *kinds: type) -> Any:
    value = stored[key]
    if type(value) not in kinds or (type(value) in (int, float) and not abs(value) < 1e9):
        raise KeyError(key)
    return value
