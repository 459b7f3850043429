"""The files that ``auricle run`` leaves."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

import numpy as np

from auricle.analysis.calibrated_vitals import FROM_J
from auricle.analysis.calibration_file import INPUTS
from auricle.analysis.result import FORMAT, Result
from auricle.flow.copies import beside, on_cores
from auricle.flow.output_files import as_csv
from auricle.flow.own_files import OwnFiles
from auricle.host.hub.units import Interval, More
from auricle.host.ppg_core.units import Photocurrents
from auricle.recordings.errors import import_library
from auricle.recordings.readers import recording_file
from auricle.recordings.roles import OPTICAL
from auricle.report.annotations import as_annotations
from auricle.report.quantities import ENGINES
from auricle.report.spectrogram import rate_chart
from auricle.spec.cores import PTT_PROCESSOR

ENDINGS = (
    "result.json",
    "windows.csv",
    "beats.csv",
    "qrs",
    "photocurrents.csv",
    "rates.csv",
    "intervals.csv",
    "plot.png",
    "report.html",
)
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
    *("confident", "heart_rate_from"),
    *(name for name in More._fields if name not in INPUTS),
)
_RATE_COLUMNS = ("time_s", "bpm", "confident", "format")
_INTERVAL_COLUMNS = (*Interval._fields, "format")
_PPG_COLUMNS = ("time_s", "red_a", "ir_a", "led_red_a", "led_ir_a", "flags", "format")
_MOST_WINDOWS_COPIED = 1000


def title(result: Result) -> str:
    source = "Synthetic subject, not a real recording" if result.synthetic else result.source
    channels = ", ".join(f"{role.upper()} = {name!r}" for role, name in result.channels.items())
    inverted = ", ECG inverted" * result.ecg_inverted
    inverted += ", BCG inverted" * result.bcg_inverted
    inverted += ", PPG inverted" * bool(result.light and result.light.inverted)
    engine = ENGINES[result.engine]
    detector = ", R from the ECG ASIC" * bool(result.asic)
    core = f"{result.build} build" if result.core == PTT_PROCESSOR.name else result.core
    return f"{source} ({channels}{inverted}): {core}{detector}, {engine}"


def result_names(stem: str) -> list[str]:
    return [f"{stem}.{ending}" for ending in ENDINGS]


def check_room(folder: Path, stem: str, path: Path | None, inputs: Sequence[Path] = ()) -> None:
    """Refuse before a replay, which may take hours, if saving it would be refused."""
    sources = [recording_file(path)] if path else []
    is_result = bool(_stored_windows(folder, stem))
    OwnFiles(folder, stem, sources).check(
        result_names(stem), [*sources, *inputs], lambda _: is_result
    )


def prepare_to_save() -> None:
    """Import what :func:`save` will, which takes a second that a replay may have to spare."""
    for name in ("matplotlib.figure", "matplotlib.backends.backend_agg", "scipy.signal", "wfdb"):
        import_library(name)


def save(result: Result, report: dict[str, Any], folder: Path, stem: str) -> list[Path]:
    """``report`` is the result's ``as_dict()``."""
    from auricle.report.page import render_report
    from auricle.report.plot import as_png, picture

    windows = [w | {"flags": " ".join(w["flags"]), "format": FORMAT} for w in report["windows"]]
    rates = [rate | {"format": FORMAT} for rate in report.get("rates", ())]
    chart = rate_chart(result, rates)
    _, beats_s = beats_of(result, report)
    figure = picture(result, title(result), chart)
    # A copy of the process would hold a second copy of a long result.
    cores = on_cores(1 if len(windows) > _MOST_WINDOWS_COPIED else None)
    with cores, beside(lambda _: (as_png(figure), _beat_annotations(result, beats_s))) as others:
        page = render_report(result, report, title(result), chart)
        image, annotations = others()
    contents = (
        _as_json(report),
        as_csv(_WINDOW_COLUMNS, (map(w.get, _WINDOW_COLUMNS) for w in windows)),
        as_csv(("r_peak_s", "format"), ((at_s, FORMAT) for at_s in beats_s)),
        annotations,
        as_csv(_PPG_COLUMNS, chain.from_iterable(map(_ppg_rows, result.joined.photocurrents()))),
        as_csv(_RATE_COLUMNS, (map(rate.get, _RATE_COLUMNS) for rate in rates)),
        as_csv(_INTERVAL_COLUMNS, ((*each, FORMAT) for each in result.intervals or ())),
        image,
        page,
    )
    waves = result.waves.by_core() if result.waves else {}
    files: dict[str, Any] = {
        **dict(zip(result_names(stem), contents, strict=True)),
        **{f"{stem}.{core}.vcd": pieces for core, pieces in waves.items()},
    }
    if "rates" not in report:
        del files[f"{stem}.rates.csv"], files[f"{stem}.intervals.csv"]

    def is_same_result(path: Path) -> bool:
        """For results that came without their list. A user may have corrected the annotations."""
        if path.suffix == ".qrs" and path.read_bytes() != files[path.name]:
            return False
        return _stored_windows(folder, stem) == _beats_and_rates(report)

    # Arrays have no path, so their first samples stand in for one.
    origin = result.file or folder / f"{result.source} {result.host.fingerprint}"
    own = OwnFiles(folder, stem, [] if result.synthetic else [origin])
    return own.write(files, result.files, is_same_result)


def _as_json(report: dict[str, Any]) -> Iterator[str]:
    """Piece by piece, since a day's has millions."""
    words = json.JSONEncoder(indent=1).iterencode(report)
    while piece := "".join(islice(words, 1 << 16)):
        yield piece
    yield "\n"


def _stored_windows(folder: Path, stem: str) -> list[object]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return _beats_and_rates(json.loads((folder / result_names(stem)[0]).read_bytes()))
    return []


def _beats_and_rates(report: dict[str, Any]) -> list[object]:
    rates = [window["heart_rate_bpm"] for window in report["windows"]]
    return [report["source"], report["r_peaks_s"], report["pulses_s"], rates]


def beats_of(result: Result, report: dict[str, Any]) -> tuple[str, list[float]]:
    """The R waves, or with no ECG the pulses, after the name of their source."""
    return ("ecg", report["r_peaks_s"]) if "ecg" in result.signals else ("ppg", report["pulses_s"])


def _beat_annotations(result: Result, times_s: Sequence[float]) -> bytes:
    """In samples of their own channel."""
    role = next((role for role in ("ecg", *OPTICAL) if role in result.signals), "bcg")
    start_s = result.joined.parts[0].part.start_s
    return as_annotations(times_s, start_s, result.signals[role].rate_hz)


def _ppg_rows(currents: Photocurrents) -> Iterator[Iterable[object]]:
    """Column by column, since there are 165 rows for each second."""
    amperes = np.hstack([currents.diode_a, currents.led_a]).T.tolist()
    cells = (["" if math.isnan(value) else f"{value:.7g}" for value in each] for each in amperes)
    flags = np.full(len(currents.time_s), "", object)
    for name, raised in currents.flags.items():
        flags[raised] += f" {name}"
    return zip(currents.time_s.round(6).tolist(), *cells, map(str.lstrip, flags), repeat(FORMAT))
