"""From the monitor's record to vitals in physical units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt

SIGNAL_FLAGS = (
    *("unlocked", "irregular_pulse", "weak_pulses"),
    *("ppg_clipped", "too_dark", "too_bright"),
)
_BCG_GAIN = sum(ptt.BCG_TAPS) / 2**ptt.FRACTION_BITS


@dataclass(frozen=True, kw_only=True)
class Fused:
    """What only the monitor measures. ``j_codes`` is in the BCG's input codes.

    ``heart_rate_bpm`` is the rate of ``source``. ``sure`` names the signals that are confident.
    """

    heart_rate_bpm: float | None = None
    source: str | None = None
    confident: bool = False
    sure: tuple[str, ...] = ()
    ecg_rate_bpm: float | None = None
    bcg_rate_bpm: float | None = None
    ppg_rate_bpm: float | None = None
    pat_ms: float | None = None
    ptt_ms: float | None = None
    j_codes: float | None = None
    ratio_of_ratios: float | None = None
    trusted: bool | None = None

    def without_ecg(self) -> "Fused":
        """For when the host knows that the ECG's rate may be wrong."""
        rest = replace(self, ecg_rate_bpm=None, trusted=False)
        if self.source != "ecg":
            return rest
        return replace(rest, heart_rate_bpm=None, source=None, confident=False)


def fuse(record: Mapping[str, int]) -> Fused:
    def scaled(name: str, unit: float, digits: int) -> float | None:
        return round(record[name] * unit, digits) if record[name] else None

    rate_bpm, step_ms = 2.0**-spec.RATE_SHIFT, 1e3 / spec.STEP_HZ
    top, bottom = record["red_ac"] * record["ir_dc"], record["ir_ac"] * record["red_dc"]
    return Fused(
        heart_rate_bpm=scaled("heart_rate", rate_bpm, 2),
        source=(None, *spec.SOURCES)[record["source"]],
        confident=bool(record["confident"]),
        sure=tuple(name for name in spec.SOURCES if record[f"{name}_confident"]),
        ecg_rate_bpm=scaled("ecg_rate", rate_bpm, 2),
        bcg_rate_bpm=scaled("bcg_rate", rate_bpm, 2),
        ppg_rate_bpm=scaled("ppg_rate", rate_bpm, 2),
        pat_ms=scaled("pat", step_ms, 2),
        ptt_ms=scaled("ptt", step_ms, 2),
        j_codes=scaled("j_amplitude", 2.0**-spec.J_SHIFT / _BCG_GAIN, 2),
        ratio_of_ratios=top / bottom if top and bottom else None,
        trusted=bool(record["still"] and record["agree"]),
    )


def doubts(record: Mapping[str, int], fused: Fused) -> tuple[str, ...]:
    """Why it is not trusted."""
    if not record["still"]:
        return ("moving",)
    if fused.trusted is None:
        return ()
    rates = fused.ecg_rate_bpm, fused.bcg_rate_bpm, fused.ppg_rate_bpm
    if rates.count(None) > 1:
        return ("unconfirmed",)
    return () if record["agree"] else ("rates_disagree",)
