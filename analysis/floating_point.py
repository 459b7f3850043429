"""The floating-point methods on a replay's own signals, window by window."""

import math
from dataclasses import dataclass

import numpy as np

from auricle.analysis.replay import bcg_polarity
from auricle.analysis.replay.routes import Replayed
from auricle.analysis.result import Result
from auricle.golden import vitals
from auricle.golden.vitals.bcg import Ensemble
from auricle.recordings import resampling
from auricle.spec.arrays import Floats
from auricle.spec.ptt_processor import SAMPLE_RATE_HZ as RATE_HZ

_SHORTEST_S = 2.0
_STRAY_MS = 100
_BREATHS_S = 16.0  # Added on both sides of a window.


@dataclass(frozen=True)
class Reference:
    """``windows`` have a result's keys and some more; NaN is unknown. ``beat`` is aligned on J."""

    windows: list[dict[str, float]]
    beat: Ensemble | None


def floating_point(result: Result) -> Reference:
    """Where the monitor found the wearer moving, nothing is measured here either."""
    found = [_of_part(result, replayed) for replayed in result.joined.parts]
    beats = (each.beat for each in found if each.beat)
    steadiest = min(beats, key=lambda beat: beat.nsde, default=None)
    return Reference([window for each in found for window in each.windows], steadiest)


def _of_part(result: Result, replayed: Replayed) -> Reference:
    signals, origin_s = resampling.sample(replayed.part.signals), replayed.part.start_s
    values = {role: each.values + each.median for role, each in signals.items()}
    ecg, bcg = values.get("ecg"), values.get("bcg")
    light = next((values[role] for role in ("ir", "ppg", "red") if role in values), None)
    none = np.zeros(0)
    r_s = none if ecg is None else vitals.r_peaks_s(ecg, RATE_HZ)
    pulses_s = none if light is None else vitals.pulses_s(light, RATE_HZ)
    after_r_ms = vitals.transit_ms(r_s, pulses_s, beats=1)
    with_ratio = bool(result.ppg and not result.ppg.light.flags)

    windows, beat = [], None
    for row in replayed.rows:
        start_s, end_s = row.start_s - origin_s, row.end_s - origin_s
        span = slice(round(start_s * RATE_HZ), round(end_s * RATE_HZ))
        found: dict[str, float] = {}
        windows.append(found)
        too_short = len(next(iter(values.values()))[span]) < _SHORTEST_S * RATE_HZ
        if too_short or {"moving", "gap"} & set(row.vitals.flags):
            continue
        own_r, own_pulses = ((t >= start_s) & (t < end_s) for t in (r_s, pulses_s))
        j_s = none if bcg is None else start_s + vitals.j_peaks_s(bcg[span], RATE_HZ)
        found["heart_rate_bpm"] = vitals.heart_rate_bpm(r_s[own_r])
        found["bcg_rate_bpm"] = vitals.heart_rate_bpm(j_s)
        found["pulse_rate_bpm"] = vitals.heart_rate_bpm(pulses_s[own_pulses], skip_odd=True)
        found["pat_ms"] = _usual(after_r_ms[own_pulses])
        found["ptt_ms"] = _usual(
            vitals.transit_ms(j_s, pulses_s[own_pulses], shortest_ms=20, beats=1)
        )
        if with_ratio:
            pair = values["red"][span], values["ir"][span]
            found["ratio_of_ratios"] = vitals.ratio_of_ratios(*pair, RATE_HZ)
        if bcg is None or bcg_polarity.FLAG in row.vitals.flags:
            continue
        aligned_s = j_s
        if ecg is not None:
            correlation = vitals.rj_by_correlation(ecg[span], bcg[span], RATE_HZ)
            found["rj_ms"], found["rj_confidence"] = correlation
            found["ptt_ms"] = found["pat_ms"] - found["rj_ms"]
            aligned_s = r_s[own_r] + found["rj_ms"] / 1e3 if found["rj_ms"] > 0 else aligned_s
        wider = slice(
            *(max(round(s * RATE_HZ), 0) for s in (start_s - _BREATHS_S, end_s + _BREATHS_S))
        )
        found["breathing_per_min"] = vitals.breathing_rate_per_min(bcg[wider], RATE_HZ)
        average = vitals.ensemble(bcg[wider], RATE_HZ, aligned_s - wider.start / RATE_HZ)
        found |= _of_beat(average, result.host.bcg_mg, _rate(found))
        if "J" in average.waves and not (beat and beat.nsde < average.nsde):
            beat = average
    return Reference(windows, beat)


def _of_beat(beat: Ensemble, bcg_mg: float | None, rate_bpm: float) -> dict[str, float]:
    waves, found = beat.waves, {"nsde": beat.nsde}
    if "I" in waves:
        found["ij_ms"] = waves["J"].lag_ms - waves["I"].lag_ms
    if bcg_mg and "J" in waves:
        found["j_mg"] = j_mg = bcg_mg * waves["J"].height
        found["stroke_volume_ml"] = vitals.stroke_volume_ml(j_mg)
        found["cardiac_output_l_min"] = vitals.cardiac_output_l_min(j_mg, rate_bpm)
    return found


def _rate(found: dict[str, float]) -> float:
    return found["heart_rate_bpm"] if found["heart_rate_bpm"] > 0 else found["bcg_rate_bpm"]


def _usual(delays_ms: Floats) -> float:
    """The mean, less any pulse that was given to another beat."""
    known = delays_ms[~np.isnan(delays_ms)]
    if not len(known):
        return math.nan
    return float(known[np.abs(known - np.quantile(known, 0.5, method="higher")) < _STRAY_MS].mean())
