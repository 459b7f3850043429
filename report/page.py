"""One HTML page that holds a whole replay, and needs no network."""

import math
from typing import Any

import numpy as np

from auricle.analysis.floating_point import Reference, floating_point
from auricle.analysis.replay import bcg_polarity
from auricle.analysis.result import Result
from auricle.report import page_charts
from auricle.report.figures import as_page
from auricle.report.quantities import (
    ENGINES,
    ERROR_HEADINGS,
    QUANTITIES,
    Quantity,
    columns,
    error_rows,
    error_title,
    more_columns,
    percent,
    rhythm_note,
    summary_basis,
)
from auricle.report.spectrogram import RateChart


def render_report(
    result: Result, report: dict[str, Any], title: str, rates: RateChart | None = None
) -> str:
    reference = floating_point(result)
    windows, summary = report["windows"], report["summary"]
    engine = ENGINES[result.engine].replace("gold", "Gold")
    untrusted = [window for window in windows if _is_doubtful(window)]
    return as_page(
        "page.html",
        title=title,
        report=report,
        tiles=_tiles(result, summary, reference),
        advice=_advice(result, summary),
        basis=summary_basis(report),
        calibration=result.host.calibration,
        untrusted=untrusted,
        is_doubtful=_is_doubtful,
        columns=columns(report) | more_columns(report),
        rhythm=rhythm_note(report),
        errors=(error_title(report), ERROR_HEADINGS, error_rows(report)),
        rates=rates,
        figures={
            "rates": page_charts.rates(rates) if rates else [],
            "intervals": page_charts.intervals(result.intervals or ()),
            "trends": page_charts.trends(result, windows, reference, untrusted, engine),
            "signals": page_charts.signals(result, untrusted),
            "beats": page_charts.beats(result, reference, engine),
            "agreement": page_charts.bland_altman(result, windows),
        },
    )


def _tiles(
    result: Result, summary: dict[str, Any], reference: Reference
) -> list[tuple[Quantity, str, list[str]]]:
    """Each has a value and notes. Floating point counts only where the chip is confident too."""
    tiles = []
    for key, quantity in QUANTITIES.items():
        pairs = zip(reference.windows, result.rows, strict=True)
        values = [window.get(key, math.nan) for window, row in pairs if row.is_sure_of(key)]
        known = list(filter(math.isfinite, values))
        middle = np.mean if quantity.unit == "bpm" else np.median
        theirs = quantity.show(float(middle(known))) if known else None
        if summary.get(key) is not None:
            # The hub's rates cover motion too, which the floating-point methods do not.
            is_alike = theirs and not result.rates_for(key)
            notes = [f"Floating point: {theirs}" if is_alike else _source(key, result)]
            notes.append(f"From {percent(summary['shares'][key])} of the time")
            tiles.append((quantity, quantity.show(summary[key]), notes))
        elif theirs and key not in summary and summary["heart_rate_bpm"]:
            notes = ["Floating point only", f"From {len(known)} of {len(result.rows)} windows"]
            tiles.append((quantity, theirs, notes))
    return tiles


def _advice(result: Result, summary: dict[str, Any]) -> list[str]:
    calibration = result.host.calibration
    about_bcg = bcg_polarity.ADVICE if bcg_polarity.FLAG in summary["flags"] else None
    return list(filter(None, (about_bcg, calibration.advice if calibration else None)))


def _is_doubtful(window: dict[str, Any]) -> bool:
    """By the core's verdict. Without one, a window with no rate or with an unlikely one."""
    if window["confident"] is not None:
        return not window["confident"] or "rates_disagree" in window["flags"]
    return not window["heart_rate_bpm"] or bool({"irregular", "gap"} & set(window["flags"]))


def _source(key: str, result: Result) -> str:
    fit = result.host.fits.get(key)
    return f"Calibrated: {QUANTITIES[fit.input].name}" if fit else ""
