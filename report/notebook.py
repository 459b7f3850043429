"""A result in a notebook: its tables, its picture, and its files."""

import base64
import html
from pathlib import Path

import pandas as pd

from auricle.analysis.result import Result
from auricle.recordings.readers.kinds import stem_of
from auricle.report import result_files
from auricle.report.plot import render
from auricle.report.quantities import QUANTITIES, rhythm_note, summary_basis
from auricle.report.spectrogram import rate_chart
from auricle.spec.errors import InputError

_COLUMNS = {
    "windows": None,
    "rates": ["time_s", "bpm", "confident"],
    "intervals": ["time_s", "ms", "good"],
    "beats": ["time_s", "source"],
}
_NOT_NUMBERS = ("flags", "confident", "trusted", "on_skin", "heart_rate_from", "rhythm")


def table(result: Result, name: str) -> pd.DataFrame:
    if not isinstance(name, str) or name not in _COLUMNS:
        raise InputError(f"no table {name!r}; choose from {', '.join(_COLUMNS)}")
    report = result.as_dict()
    source, beats_s = result_files.beats_of(result, report)
    report["beats"] = [(time_s, source) for time_s in beats_s]
    found = pd.DataFrame(report.get(name, []), columns=_COLUMNS[name])
    unknown = [each for each in found if each not in _NOT_NUMBERS and found[each].isna().all()]
    return found.astype({each: bool if each == "good" else float for each in unknown})


def save(result: Result, out: Path, name: str | None) -> list[Path]:
    return result_files.save(result, result.as_dict(), out, name or stem_of(Path(result.source)))


def as_html(result: Result) -> str:
    report, title = result.as_dict(), result_files.title(result)
    rows = "".join(
        f"<tr><th>{quantity.heading}</th><td>{quantity.show(value)}</td></tr>"
        for key, quantity in QUANTITIES.items()
        if (value := report["summary"].get(key)) is not None
    )
    notes = filter(None, (title, summary_basis(report), rhythm_note(report), *result.mismatches))
    plot = base64.b64encode(render(result, title, rate_chart(result, report.get("rates", []))))
    return (
        "".join(f"<p>{html.escape(note)}</p>" for note in notes)
        + f'<table>{rows}</table><img alt="The replay" src="data:image/png;base64,{plot.decode()}">'
    )
