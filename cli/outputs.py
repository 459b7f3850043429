"""The files that ``auricle run`` leaves."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from auricle.cli.plot import render
from auricle.host.files import write_files
from auricle.sim.replay.result import FORMAT, Result

_WINDOW_COLUMNS = ("start_s", "end_s", "beats", "heart_rate_bpm", "rj_ms", "ij_ms")


def title(result: Result) -> str:
    source = "Synthetic subject, not a real recording" if result.synthetic else result.source
    channels = ", ".join(f"{role.upper()} = {name!r}" for role, name in result.channels.items())
    inverted = ", ECG inverted" if result.ecg_inverted else ""
    engine = "RTL" if result.engine == "rtl" else "golden model"
    return f"{source} ({channels}{inverted}): {result.build} build, {engine}"


def save(result: Result, folder: Path) -> list[Path]:
    """Each name is the recording's with an ending added, so none can be the recording itself."""
    report = result.as_dict()
    windows = [[*map(w.get, _WINDOW_COLUMNS), " ".join(w["flags"])] for w in report["windows"]]
    files: dict[str, str | bytes] = {
        "result.json": json.dumps(report, indent=1) + "\n",
        "windows.csv": _csv((*_WINDOW_COLUMNS, "flags"), windows),
        "beats.csv": _csv(("r_peak_s",), ([time_s] for time_s in report["r_peaks_s"])),
        "plot.png": render(result, title(result)),
    }
    stem = Path(result.source).stem
    return write_files(folder, {f"{stem}.{ending}": data for ending, data in files.items()})


def _csv(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [(*columns, "format"), *((*row, FORMAT) for row in rows)]
    )
    return text.getvalue()
