"""One wearer's vitals from day to day, and whether any has left its baseline."""

import logging
from datetime import timedelta
from pathlib import Path
from typing import Any

from auricle.analysis.trend.baseline import follow
from auricle.analysis.trend.days import VITALS, daily
from auricle.analysis.trend.stored import read_results
from auricle.spec.errors import InputError, printable

FORMAT = 1


def trend_of(folder: Path) -> dict[str, Any]:
    """The object that ``auricle trend --json`` prints."""
    results, left_out = read_results(folder)
    for name, why in left_out.items():
        logging.getLogger("auricle").info("%s is left out: %s.", printable(name), why)
    if not results:
        raise InputError(f"{folder} holds no result with a date; give the --out of `auricle run`")
    found = daily(results)
    dates = [min(found) + timedelta(n) for n in range((max(found) - min(found)).days + 1)]
    days: list[dict[str, Any]] = [{"date": each.isoformat()} for each in dates]
    marks = list[dict[str, str]]()
    for key, vital in VITALS.items():
        measured = [found.get(each, {}).get(key, (None, 0.0)) for each in dates]
        judged, was_marked = follow([value for value, _ in measured], vital), False
        for day, (value, minutes) in zip(days, measured, strict=True):
            low, high, is_marked = next(judged)
            own = {"minutes": minutes, "low": low, "high": high, "mark": is_marked}
            day.update({key: value} | {f"{key}_{name}": each for name, each in own.items()})
            if is_marked and not was_marked:
                way = "up" if vital.worse > 0 else "down"
                marks.append({"vital": key, "direction": way, "from": day["date"]})
            if is_marked:
                marks[-1]["to"] = day["date"]
            was_marked = was_marked if value is None else is_marked
    return {
        "format": FORMAT,
        "synthetic": results[0].synthetic,
        "results": [printable(each.name) for each in results],
        "left_out": {printable(name): why for name, why in left_out.items()},
        "days": days,
        "marks": sorted(marks, key=lambda mark: mark["from"]),
    }
