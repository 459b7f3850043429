"""The table and the page of a wearer's trend."""

import os
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from auricle.analysis.trend import FORMAT, trend_of
from auricle.analysis.trend.days import VITALS
from auricle.flow.output_files import as_csv
from auricle.flow.own_files import OwnFiles
from auricle.report.figures import MARK, OURS, Figure, as_page, axis, figure
from auricle.report.quantities import QUANTITIES, Quantity
from auricle.spec.errors import InputError

NAMES = ("trend.csv", "trend.html")
_OWN = {
    "heart_rate_bpm": Quantity("Resting heart rate", "bpm", ".1f"),
    "fibrillation_share": Quantity("Share of fibrillation", "", ".2f"),
}
SHOWN = {key: _OWN.get(key) or QUANTITIES[key] for key in VITALS}


def trend(
    folder: str | os.PathLike[str], *, out: str | os.PathLike[str] | None = None
) -> dict[str, Any]:
    """The object that ``auricle trend --json`` prints. With ``out`` it writes the files too."""
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"{type(folder).__name__} is no folder; give the path of one")
    found = trend_of(Path(folder))
    if out is not None:
        days = found["days"]
        table = as_csv([*days[0], "format"], ([*day.values(), FORMAT] for day in days))
        files = dict(zip(NAMES, (table, _page(found)), strict=True))
        OwnFiles(Path(out), "trend.days", [Path(folder)]).write(files)
    return found


def measured(found: dict[str, Any]) -> list[str]:
    """The vitals that any day has."""
    return [key for key in VITALS if any(day[key] is not None for day in found["days"])]


def mark_lines(found: dict[str, Any]) -> list[str]:
    return [
        f"{SHOWN[mark['vital']].name} was {'above' if mark['direction'] == 'up' else 'below'} its "
        f"baseline for several days. It is marked from {mark['from']} to {mark['to']}."
        for mark in found["marks"]
    ]


def _page(found: dict[str, Any]) -> str:
    keys = measured(found)
    return as_page(
        "trend.html",
        {key: [_chart(key, found["days"])] for key in keys},
        trend=found,
        marks=mark_lines(found),
        vitals={key: (SHOWN[key], VITALS[key].worse) for key in keys},
    )


def _chart(key: str, days: list[dict[str, Any]]) -> Figure:
    def trace(own: list[dict[str, Any]], ending: str = "") -> Figure:
        return {"x": [day["date"] for day in own], "y": [day[key + ending] for day in own]}

    edge = {"mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    band = {"fill": "tonexty", "fillcolor": "rgba(11, 107, 181, 0.13)", "name": "Baseline"}
    banded = [day for day in days if day[f"{key}_low"] is not None]
    behind = {
        "customdata": [day[f"{key}_minutes"] for day in days],
        "hovertemplate": "%{x}: %{y}, from %{customdata} minutes<extra></extra>",
    }
    rings = {"symbol": "circle-open", "size": 12, "color": MARK, "line": {"width": 2}}
    first, last = (date.fromisoformat(days[at]["date"]) for at in (0, -1))
    span = [str(first - timedelta(1)), str(last + timedelta(1))]
    data = [
        trace(banded, "_low") | edge | {"showlegend": False},
        trace(banded, "_high") | edge | band,
        trace(days) | behind | {"name": "Day", "mode": "lines+markers", "line": {"color": OURS}},
        trace([day for day in days if day[f"{key}_mark"]])
        | {"name": "Marked", "mode": "markers", "marker": rings, "hoverinfo": "skip"},
    ]
    return figure(data, 240, xaxis=axis("", type="date", range=span), yaxis=axis(SHOWN[key].unit))
