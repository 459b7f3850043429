"""One HTML page that holds a whole replay, and needs no network."""

import math
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
from plotly.offline import get_plotlyjs

from auricle.analysis.floating_point import floating_point
from auricle.analysis.result import Result
from auricle.golden.vitals import pressure_category
from auricle.report import page_charts
from auricle.report.quantities import (
    ENGINES,
    ERROR_HEADINGS,
    QUANTITIES,
    columns,
    error_rows,
    error_title,
)
from auricle.report.spectrogram import RateChart


def render_report(
    result: Result, report: dict[str, Any], title: str, rates: RateChart | None = None
) -> str:
    reference = floating_point(result)
    windows, summary = report["windows"], report["summary"]
    engine = ENGINES[result.engine].replace("gold", "Gold")
    tiles = []
    for key, quantity in QUANTITIES.items():
        known = [w[key] for w in reference.windows if math.isfinite(w.get(key, math.nan))]
        middle = np.mean if quantity.unit == "bpm" else np.median
        theirs = quantity.show(float(middle(known))) if known else None
        if summary.get(key) is not None:
            note = f"Floating point: {theirs}" if theirs else _source(key, result)
            tiles.append((quantity, quantity.show(summary[key]), note))
        elif theirs and key not in summary and summary["heart_rate_bpm"]:
            tiles.append((quantity, theirs, "Floating point only"))
    pressures = summary.get("systolic_mmhg"), summary.get("diastolic_mmhg")
    untrusted = [window for window in windows if _is_doubtful(window)]
    page = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        (files(__package__) / "page.html").read_text("utf-8")
    )
    return page.render(
        title=title,
        report=report,
        tiles=tiles,
        category=None if None in pressures else pressure_category(*pressures),
        calibration=result.host.calibration,
        untrusted=untrusted,
        is_doubtful=_is_doubtful,
        columns=columns(report),
        errors=(error_title(report), ERROR_HEADINGS, error_rows(report)),
        rates=rates,
        figures={
            "rates": page_charts.rates(rates) if rates else [],
            "trends": page_charts.trends(result, windows, reference, untrusted, engine),
            "signals": page_charts.signals(result, untrusted),
            "beats": page_charts.beats(result, reference, engine),
            "agreement": page_charts.bland_altman(result, windows),
        },
        plotly=get_plotlyjs(),
    )


def _is_doubtful(window: dict[str, Any]) -> bool:
    """By the core's verdict. Without one, a window with no rate or with an unlikely one."""
    if window["confident"] is not None:
        return not window["confident"] or "rates_disagree" in window["flags"]
    return not window["heart_rate_bpm"] or bool({"irregular", "gap"} & set(window["flags"]))


def _source(key: str, result: Result) -> str:
    fit = result.host.fits.get(key)
    return f"Calibrated: {QUANTITIES[fit.input].name}" if fit else ""
