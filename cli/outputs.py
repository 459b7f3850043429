"""The files that ``auricle run`` leaves."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from auricle.cli.plot import render
from auricle.cli.quantities import ENGINES
from auricle.cli.report import render_report
from auricle.host.calibration import INPUTS
from auricle.host.files import write_files
from auricle.host.photocurrent import Photocurrents
from auricle.sim.replay.derived import FROM_J
from auricle.sim.replay.result import FORMAT, Result

_WINDOW_COLUMNS = (
    "start_s",
    "end_s",
    "beats",
    "heart_rate_bpm",
    "rj_ms",
    "ij_ms",
    "flags",
    "format",
    "pulse_rate_bpm",
    "ratio_of_ratios",
    *("bcg_rate_bpm", "pat_ms", "ptt_ms", "trusted", *FROM_J, *INPUTS),
)
_PPG_COLUMNS = ("time_s", "red_a", "ir_a", "led_red_a", "led_ir_a", "flags", "format")


def title(result: Result) -> str:
    source = "Synthetic subject, not a real recording" if result.synthetic else result.source
    channels = ", ".join(f"{role.upper()} = {name!r}" for role, name in result.channels.items())
    inverted = ", ECG inverted" * result.ecg_inverted
    inverted += ", PPG inverted" * bool(result.ppg and result.ppg.light.inverted)
    engine = ENGINES[result.engine]
    detector = ", R from the ECG ASIC" * bool(result.asic)
    core = "monitor" if result.monitor_rows else f"{result.build} build"
    return f"{source} ({channels}{inverted}): {core}{detector}, {engine}"


def save(result: Result, folder: Path) -> list[Path]:
    """Each name is the recording's with an ending added, so none can be the recording itself."""
    report = result.as_dict()
    windows = [w | {"flags": " ".join(w["flags"]), "format": FORMAT} for w in report["windows"]]
    files: dict[str, str | bytes] = {
        "result.json": json.dumps(report, indent=1) + "\n",
        "windows.csv": _csv(_WINDOW_COLUMNS, (map(w.get, _WINDOW_COLUMNS) for w in windows)),
        "beats.csv": _csv(("r_peak_s", "format"), ((at_s, FORMAT) for at_s in report["r_peaks_s"])),
        "photocurrents.csv": _csv(
            _PPG_COLUMNS, _ppg_rows(result.ppg.currents) if result.ppg else ()
        ),
        "plot.png": render(result, title(result)),
        "report.html": render_report(result, title(result)),
    }
    stem = Path(result.source).stem
    return write_files(folder, {f"{stem}.{ending}": data for ending, data in files.items()})


def _ppg_rows(currents: Photocurrents) -> Iterator[Iterable[object]]:
    amperes = np.hstack([currents.diode_a, currents.led_a]).tolist()
    for row, time_s in enumerate(currents.time_s.tolist()):
        cells = ("" if math.isnan(value) else f"{value:.7g}" for value in amperes[row])
        flags = " ".join(name for name, raised in currents.flags.items() if raised[row])
        yield round(time_s, 6), *cells, flags, FORMAT


def _csv(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(chain([columns], rows))
    return text.getvalue()
