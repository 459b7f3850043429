"""The report's charts, as Plotly figures."""

import base64
import math
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np
from numpy.typing import ArrayLike

from auricle.analysis.calibrated_vitals import Window
from auricle.analysis.floating_point import Reference
from auricle.analysis.replay.window_row import Row
from auricle.analysis.result import Result
from auricle.host.hub.units import Interval
from auricle.recordings import resampling
from auricle.report.figures import MARK, OURS, Figure, axis, figure
from auricle.report.quantities import QUANTITIES
from auricle.report.spectrogram import BPM, RateChart
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats
from auricle.spec.ptt_processor import extended as ptt_extended

_FLOAT, _TRUTH, _FAINT = "#d9730d", "#333333", "#9aa5b1"
_TRENDS = (
    *("heart_rate_bpm", "bcg_rate_bpm", "pulse_rate_bpm", "rj_ms", "pat_ms", "ptt_ms"),
    *("ratio_of_ratios", "spo2_percent", "map_mmhg", "systolic_mmhg", "diastolic_mmhg"),
    *("pep_ms", "stroke_volume_ml", "breathing_per_min", "rmssd_ms", "sdnn_ms"),
)
_LEAST_SPAN = {"bpm": 10, "ms": 20, "": 0.2, "%": 6, "mmHg": 20, "mL": 20, "a minute": 6}
_SHOWN_S = 10
_MOST_POINTS = 200_000
_MOST_MARKS = 20_000
_MOST_BEATS = 40
_MARKS = {"ecg": "R", "bcg": "R + RJ"}


def _packed(values: ArrayLike, kind: str = "f4") -> dict[str, str]:
    return {"dtype": kind, "bdata": base64.b64encode(np.asarray(values, f"<{kind}").data).decode()}


def _shading(untrusted: Sequence[Window]) -> list[Figure]:
    spans: list[list[float]] = []
    for window in untrusted:
        if spans and window["start_s"] <= spans[-1][1]:
            spans[-1][1] = window["end_s"]
        else:
            spans.append([window["start_s"], window["end_s"]])
    style = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "name": "untrusted",
    }
    paint = {"fillcolor": "rgba(120, 120, 120, 0.2)", "line": {"width": 0}}
    return [{"x0": start_s, "x1": end_s, **style, **paint} for start_s, end_s in spans]


def trends(
    result: Result,
    windows: Sequence[Window],
    reference: Reference,
    untrusted: Sequence[Window],
    engine: str,
) -> list[Figure]:
    middles_s = _packed([(w["start_s"] + w["end_s"]) / 2 for w in windows], "f8")
    figures = []
    for key in _TRENDS:
        readings, quantity = result.host.readings.get(key), QUANTITIES[key]
        truth = [readings and readings.mean(w["start_s"], w["end_s"]) for w in windows]
        series = {
            (engine, OURS, "solid"): np.array([w.get(key) for w in windows], float),
            ("Floating point", _FLOAT, "dot"): np.array(
                [w.get(key) for w in reference.windows], float
            ),
            ("Truth" if result.synthetic else "Reference", _TRUTH, "dash"): np.array(truth, float),
        }
        ours, theirs, _ = series.values()
        if np.isnan(ours if key in windows[0] else theirs).all():
            continue
        data = [
            {"x": middles_s, "y": _packed(values), "name": name, "mode": "lines+markers"}
            | {"line": {"color": colour, "dash": dash, "width": 1.5}, "marker": {"size": 5}}
            for (name, colour, dash), values in series.items()
            if not np.isnan(values).all()
        ]
        low, high = (float(end(list(series.values()))) for end in (np.nanmin, np.nanmax))
        margin = max(_LEAST_SPAN[quantity.unit] - (high - low), 0.2 * (high - low)) / 2
        figures.append(
            figure(
                data,
                210,
                xaxis=axis("Time (s)", range=[windows[0]["start_s"], windows[-1]["end_s"]]),
                yaxis=axis(quantity.heading, range=[low - margin, high + margin]),
                shapes=_shading(untrusted),
                showlegend=True,
            )
        )
    return figures


def rates(chart: RateChart) -> list[Figure]:
    data: list[Figure] = []
    if chart.spectra is not None:
        shades = _packed(np.rint(255 * chart.spectra), "u1")
        data.append(
            {"type": "heatmap", "z": shades | {"shape": ",".join(map(str, chart.spectra.shape))}}
            | {"x0": chart.time_s[0], "dx": chart.step_s, "y0": BPM[0], "dy": BPM[1] - BPM[0]}
            | {"colorscale": [[0, "#ffffff"], [0.25, "#f0f1f3"], [1, "#6b7580"]]}
            | {"zmin": 0, "zmax": 255, "showscale": False, "hoverinfo": "skip"}
        )
    if chart.reference_bpm is not None:
        data.append(
            {"x": _packed(chart.time_s, "f8"), "y": _packed(chart.reference_bpm), "mode": "lines"}
            | {"name": chart.reference_name, "line": {"color": "#2b8a3e", "width": 1.5}}
        )
    size = 6 if len(chart.time_s) < 500 else 3
    for name, own, marker in (
        ("Confident", chart.confident, {"color": OURS}),
        ("Doubtful", ~chart.confident, {"color": _FLOAT, "symbol": "x"}),
    ):
        dots = {"x": _packed(chart.time_s[own], "f8"), "y": _packed(chart.bpm[own])}
        data.append(dots | {"name": name, "mode": "markers", "marker": marker | {"size": size}})
    time = axis("Time (s)", range=list(chart.span_s))
    rate = axis("Heart rate (bpm)", range=list(chart.span_bpm))
    return [figure(data, 380, xaxis=time, yaxis=rate, showlegend=True)]


def intervals(every: Sequence[Interval]) -> list[Figure]:
    """A long recording shows an even sample of them."""
    if not every:
        return []
    time_s, ms, good = np.array(every[:: len(every) // _MOST_MARKS + 1]).T
    data = [
        {"x": _packed(time_s[own], "f8"), "y": _packed(ms[own]), "name": name, "mode": "markers"}
        | {"marker": marker | {"size": 5 if len(ms) < 2000 else 2}}
        for name, own, marker in (
            ("Good", good > 0, {"color": OURS}),
            ("Not good", good == 0, {"color": _FLOAT, "symbol": "x"}),
        )
    ]
    axes = {"xaxis": axis("Time (s)"), "yaxis": axis("Interval (ms)")}
    return [figure(data, 280, showlegend=True, **axes)]


def signals(result: Result, untrusted: Sequence[Window]) -> list[Figure]:
    """The recording at 250 Hz, less its median. A long one keeps each stretch's extremes."""
    rows, data, axes = result.rows, [], {}
    start_s = rows[0].start_s
    stretch = math.ceil((rows[-1].end_s - start_s) * ptt.SAMPLE_RATE_HZ / _MOST_POINTS)
    stretch *= 2 if stretch > 1 else 1
    count = len(result.signals)
    for number, role in enumerate(result.signals, 1):
        name = _MARKS.get(role, "Pulse")
        values, times_s, heights = _trace(result, role, stretch)
        line = {"x0": start_s, "dx": max(stretch / 2, 1) / ptt.SAMPLE_RATE_HZ, "y": _packed(values)}
        marks = slice(None if len(times_s) <= _MOST_MARKS else 0)
        dots = {"x": _packed(times_s[marks], "f8"), "y": _packed(heights[marks])}
        place = {"yaxis": f"y{number}", "showlegend": False}
        data += [
            line | place | {"name": role.upper(), "line": {"color": OURS, "width": 1}},
            dots | place | {"name": name, "mode": "markers", "marker": {"color": MARK, "size": 7}},
        ]
        top = 1 - (number - 1) / count
        domain = [top - 0.88 / count, top]
        axes[f"yaxis{number}"] = axis(f"{role.upper()}, {name}", domain=domain, fixedrange=True)
    first_s = next((r.start_s for r in rows if r.beats and r.fused.trusted is not False), start_s)
    shown = [first_s, min(first_s + _SHOWN_S, rows[-1].end_s)]
    time = axis("Time (s)", range=shown, anchor=f"y{count}")
    return [figure(data, 80 + 120 * count, xaxis=time, shapes=_shading(untrusted), **axes)]


def _trace(result: Result, role: str, stretch: int) -> tuple[Floats, Floats, Floats]:
    """Each ``stretch`` of samples' extremes, and the times and heights of the marks."""
    parts, median, left = result.joined.parts, None, np.zeros(0)
    pieces, times_s, heights = [], [], []
    for replayed, following in zip_longest(parts, parts[1:]):
        part, rows = replayed.part, replayed.rows
        each = resampling.sample({role: part.signals[role]})[role]
        median = each.median if median is None else median
        values = each.values + (each.median - median)
        times_s.append(np.array([at_s for row in rows for at_s in _marks_s(role, row)]))
        at = ((times_s[-1] - part.start_s) * ptt.SAMPLE_RATE_HZ).round().astype(int)
        heights.append(values.take(at, mode="clip"))
        first = (part.kept.start or 0) * (part.stride or 0)
        stop = part.kept.stop * part.stride if following else None
        left = np.append(left, np.where(each.missing, np.nan, values)[first:stop])
        whole, left = np.split(left, [len(left) - len(left) % stretch * bool(following)])
        starts = np.arange(0, len(whole), stretch)
        extremes = [extreme.reduceat(whole, starts) for extreme in (np.minimum, np.maximum)]
        pieces.append(whole if stretch == 1 else np.column_stack(extremes).ravel())
    return np.concatenate(pieces), np.concatenate(times_s), np.concatenate(heights)


def _marks_s(role: str, row: Row) -> Sequence[float]:
    if role == "bcg":
        rj_ms = row.vitals.rj_ms
        return [at_s + rj_ms / 1e3 for at_s in row.r_peaks_s] if rj_ms else []
    return row.r_peaks_s if role == "ecg" else row.pulse.times_s


def beats(result: Result, reference: Reference, engine: str) -> list[Figure]:
    figures = []
    summed = [
        np.array(w.readout.beat) * (1 << ptt_extended.BEAT_SHIFT) / w.readout.summed
        for w in result.windows
        if isinstance(w.readout, ptt_extended.Readout) and w.vitals.rj_ms
    ]
    if summed:
        lags = {"x0": 1e3 / ptt.SAMPLE_RATE_HZ, "dx": 1e3 / ptt.SAMPLE_RATE_HZ}
        each = {"name": "Each window", "line": {"color": _FAINT, "width": 1}, "legendgroup": "each"}
        data: list[Figure] = [
            lags | each | {"y": _packed(beat), "showlegend": not index}
            for index, beat in enumerate(summed[:: len(summed) // _MOST_BEATS + 1])
        ]
        mean = {"y": _packed(np.mean(summed, axis=0)), "line": {"color": OURS, "width": 2.5}}
        data.append(lags | mean | {"name": f"{engine}, all windows"})
        axes = {"xaxis": axis("Time after R (ms)"), "yaxis": axis("BCG (filtered codes)")}
        figures.append(figure(data, 280, **axes))
    if beat := reference.beat:
        unit, waves = result.host.bcg_mg or 1, beat.waves
        curve = {
            "x": _packed(beat.lag_ms),
            "y": _packed(unit * beat.whole),
            "line": {"color": _FLOAT},
        }
        points = np.array(list(waves.values())).T
        letters = {"x": _packed(points[0]), "y": _packed(unit * points[1]), "text": list(waves)}
        style = {"mode": "markers+text", "textposition": "middle right", "marker": {"color": MARK}}
        name = f"Floating point, steadiest {len(beat.beats)} beats (NSDE {beat.nsde:.2f})"
        figures.append(
            figure(
                [curve | {"name": name}, letters | style | {"showlegend": False}],
                280,
                xaxis=axis("Time after J (ms)"),
                yaxis=axis("BCG (mG)" if result.host.bcg_mg else "BCG (the file's unit)"),
                showlegend=True,
            )
        )
    return figures


def bland_altman(result: Result, windows: Sequence[Window]) -> list[Figure]:
    figures = []
    for key in result.host.readings:
        if not (pairs := result.host.pairs(key, windows)):
            continue
        ours, theirs = np.array(pairs).T
        errors, quantity = ours - theirs, QUANTITIES[key]
        bias, reach = float(errors.mean()), 1.96 * float(errors.std())
        lines = [
            {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": at, "y1": at}
            | {"line": {"color": _TRUTH, "width": 1, "dash": dash}}
            for at, dash in ((bias, "solid"), (bias - reach, "dash"), (bias + reach, "dash"))
        ]
        dots = {"x": _packed((ours + theirs) / 2), "y": _packed(errors), "mode": "markers"}
        name = f"Bias {bias:.2f}, limits {bias - reach:.2f} to {bias + reach:.2f}"
        most = 1.2 * max(float(np.abs(errors).max()), abs(bias) + reach, 0.1)
        figures.append(
            figure(
                [dots | {"name": name, "marker": {"color": OURS}}],
                230,
                xaxis=axis(f"{quantity.heading}, mean of both"),
                yaxis=axis(f"Error ({quantity.unit})", range=[-most, most]),
                shapes=lines,
                showlegend=True,
            )
        )
    return figures
