"""What stays on the host: the subject's constants, and errors against reference readings."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from auricle.analysis.calibration_file import PRESSURES, Calibration, Fit
from auricle.analysis.replay.window_row import Row
from auricle.golden import vitals
from auricle.host.monitor.scaling import CODES_PER_MG
from auricle.recordings.readings import Readings
from auricle.recordings.recording import Channel
from auricle.spec.hub.body import Curve

FROM_J = ("j_mg", "stroke_volume_ml", "cardiac_output_l_min")
_OUTSIDE = "outside_calibration"
Window = Mapping[str, Any]


@dataclass(frozen=True)
class HostSide:
    """``bcg_mg`` is the BCG's unit. ``fingerprint`` names the samples in use."""

    bcg_mg: float | None = None
    calibration: Calibration | None = None
    readings: Readings = field(default_factory=dict)
    fingerprint: str = ""
    spo2_curve: Curve | None = None

    def of(self, signals: Mapping[str, Channel]) -> "HostSide":
        """Only the start of one signal counts, so a longer or renamed copy is still known."""
        start = next(iter(signals.values())).samples[:1000]
        return replace(self, fingerprint=hashlib.sha256(start.tobytes()).hexdigest()[:16])

    @property
    def fits(self) -> dict[str, Fit]:
        return self.calibration.fits if self.calibration else {}

    @property
    def keys(self) -> tuple[str, ...]:
        return (*(FROM_J if self.bcg_mg else ()), *self.fits)

    def derive(self, window: Window, row: Row) -> dict[str, Any]:
        """Each of ``keys``, and the flags. A window that is not trusted gives none."""
        found, flags = dict.fromkeys(self.keys, math.nan), window["flags"]
        if window["trusted"] is not False:
            found |= self._from_j(window, row.fused.j_codes)
            for name, fit in self.fits.items():
                if fit.is_supported and window[fit.input] and row.is_sure_of(fit.input):
                    if fit.reaches(window[fit.input]):
                        found[name] = estimate(name, fit, {**window, **found})
                    elif _OUTSIDE not in flags:
                        flags = [*flags, _OUTSIDE]
        known = {name: None if math.isnan(each) else round(each, 2) for name, each in found.items()}
        return known | {"flags": flags}

    def _from_j(self, window: Window, j_codes: float | None) -> dict[str, float]:
        if not (self.bcg_mg and j_codes):
            return {}
        j_mg = j_codes / CODES_PER_MG
        output = vitals.cardiac_output_l_min(j_mg, window["heart_rate_bpm"] or math.nan)
        return dict(zip(FROM_J, (j_mg, vitals.stroke_volume_ml(j_mg), output), strict=True))

    def pairs(self, name: str, windows: Sequence[Window]) -> list[tuple[float, float]]:
        """Each window's value with its reference, but for those that it was calibrated on."""
        seen = self.calibration if name in self.fits else None
        after_s = seen.until_s if seen and seen.fingerprint == self.fingerprint else -math.inf
        pairs = (
            (window.get(name), self.readings[name].mean(window["start_s"], window["end_s"]))
            for window in windows
            if window["start_s"] >= after_s
        )
        return [(ours, theirs) for ours, theirs in pairs if ours is not None and theirs is not None]

    def errors(self, windows: Sequence[Window]) -> dict[str, dict[str, float]]:
        """A calibrated quantity's always comes with that of keeping the calibration's value."""
        found = {}
        for name in self.readings:
            if pairs := self.pairs(name, windows):
                ours, theirs = np.array(pairs).T
                figures = {
                    "mean": np.mean(ours - theirs),
                    "sd": np.std(ours - theirs),
                    "mean_absolute": np.abs(ours - theirs).mean(),
                }
                if name in self.fits:
                    figures["kept_mean_absolute"] = np.abs(self.fits[name].kept - theirs).mean()
                found[name] = {"windows": len(pairs)} | {
                    key: round(float(value), 2) for key, value in figures.items()
                }
        return found


NOTHING_KNOWN = HostSide()


def estimate(name: str, fit: Fit, window: Window) -> float:
    """NaN if the window lacks the cardiac output that the fit needs."""
    value = window[fit.input]
    if name == "pep_ms":
        return vitals.pep_ms(value, fit.c1)
    if name not in PRESSURES:
        return vitals.spo2_percent(value, fit.c1, fit.c2)
    if fit.output_l_min is None:
        return vitals.pressure_mmhg(value, fit.c1, fit.c2)
    output, calibrated = window.get(FROM_J[-1], math.nan), (fit.output_l_min, fit.kept)
    return vitals.pressure_mmhg(value, fit.c1, fit.c2, output_l_min=output, calibrated=calibrated)
