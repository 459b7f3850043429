"""How each quantity is named and shown."""

from collections import Counter
from typing import Any, NamedTuple


class Quantity(NamedTuple):
    """A table has its column if the result has its key and one of ``roles``."""

    name: str
    unit: str
    form: str
    roles: tuple[str, ...] = ("ecg", "bcg", "ppg", "red", "ir")

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def show(self, value: float | None) -> str:
        return "-" if value is None else format(value, self.form)


_HEART, _LIGHT = ("ecg", "bcg"), ("ppg", "red", "ir")
QUANTITIES = {
    "heart_rate_bpm": Quantity("Heart rate", "bpm", ".1f", _HEART),
    "rj_ms": Quantity("RJ", "ms", ".0f", _HEART),
    "ij_ms": Quantity("IJ", "ms", ".0f", _HEART),
    "pulse_rate_bpm": Quantity("Pulse", "bpm", ".1f", _LIGHT),
    "ratio_of_ratios": Quantity("Ratio of ratios", "", ".3f", ("red",)),
    "bcg_rate_bpm": Quantity("BCG rate", "bpm", ".1f", ("bcg",)),
    "pat_ms": Quantity("PAT", "ms", ".1f", _LIGHT),
    "ptt_ms": Quantity("PTT", "ms", ".1f", _LIGHT),
    "spo2_percent": Quantity("SpO2", "%", ".1f"),
    "map_mmhg": Quantity("Mean pressure", "mmHg", ".0f"),
    "systolic_mmhg": Quantity("Systolic", "mmHg", ".0f"),
    "diastolic_mmhg": Quantity("Diastolic", "mmHg", ".0f"),
    "pep_ms": Quantity("PEP", "ms", ".0f"),
    "j_mg": Quantity("J amplitude", "mG", ".2f", ()),
    "stroke_volume_ml": Quantity("Stroke volume", "mL", ".0f", ()),
    "cardiac_output_l_min": Quantity("Cardiac output", "L/min", ".1f", ()),
    "rmssd_ms": Quantity("RMSSD", "ms", ".1f", ()),
    "sdnn_ms": Quantity("SDNN", "ms", ".1f", ()),
    "breathing_per_min": Quantity("Breathing", "a minute", ".1f", ()),
    "perfusion_percent": Quantity("Perfusion index", "%", ".2f", ()),
    "steps": Quantity("Steps", "", "d", ()),
    "nsde": Quantity("NSDE", "", ".2f", ()),
    "rj_confidence": Quantity("RJ confidence", "", ".1f", ()),
}
ENGINES = {"rtl": "RTL", "golden": "golden model", "board": "RTL on a board"}
_MONITOR_ONLY = ("bcg_rate_bpm", "pat_ms", "ptt_ms")
_MORE = ("rmssd_ms", "sdnn_ms", "breathing_per_min", "steps")
ERROR_HEADINGS = ("Windows", "Mean error", "SD", "Mean absolute", "Keeping the calibration value")


def columns(report: dict[str, Any]) -> dict[str, Quantity]:
    joined = (report["monitor"] or report["core"] == "hub") and report["channels"].keys() & _HEART
    return {
        key: quantity
        for key, quantity in QUANTITIES.items()
        if key in report["summary"]
        and report["channels"].keys() & quantity.roles
        and (joined or key not in _MONITOR_ONLY)
    }


def more_columns(report: dict[str, Any]) -> dict[str, Quantity]:
    """Those of the hub's further vitals that any window has."""
    every = {**{key: QUANTITIES[key] for key in _MORE}, "rhythm": Quantity("Rhythm", "", "s")}
    return {key: each for key, each in every.items() if any(w[key] for w in report["windows"])}


def rhythm_note(report: dict[str, Any]) -> str | None:
    """What the hub made of the rhythm, if anything."""
    counts = Counter(window["rhythm"] for window in report["windows"] if window["rhythm"])
    said = ", ".join(f"{name} in {count}" for name, count in counts.most_common())
    total = len(report["windows"])
    return f"Rhythm, of {total} windows: {said}. This is no diagnosis." if said else None


def percent(share: float) -> str:
    """Never 0 or 100 by rounding alone."""
    return f"{min(max(round(100 * share), share > 0), 100 - (share < 1)):d}%"


def summary_basis(report: dict[str, Any]) -> str | None:
    """How much of the recording its heart rate rests on, if the core gives a verdict."""
    share = report["summary"]["confident_share"]
    if share is None:
        return None
    if not share:
        return "No heart rate was confident, so the whole recording has none."
    return f"The overall heart rate rests on the {percent(share)} of the time that was confident."


def error_rows(report: dict[str, Any]) -> list[tuple[object, ...]]:
    """A quantity's name, and a cell under each of ``ERROR_HEADINGS``."""
    keys = ("mean", "sd", "mean_absolute", "kept_mean_absolute")
    return [
        (
            QUANTITIES[name].heading,
            error["windows"],
            *(f"{error[key]:.2f}" if key in error else "-" for key in keys),
        )
        for name, error in report["errors"].items()
    ]


def error_title(report: dict[str, Any]) -> str:
    if report["synthetic"]:
        return "Errors against the synthetic truth, which are no clinical evidence"
    return "Errors against the reference readings"
