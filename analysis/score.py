"""The verb ``score``: a detector's beats, or the hub's rates, against a reference."""

import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from auricle.analysis.cohort.workers import Workers
from auricle.analysis.ec57 import LEARNING_S
from auricle.analysis.replay.options import DETECTORS, Options
from auricle.analysis.score_beats import RIVALS, score_beats
from auricle.analysis.score_rates import score_rates
from auricle.recordings.roles import Choices
from auricle.spec.errors import InputError


def score(
    paths: Sequence[str | os.PathLike[str]],
    *,
    ecg: str | int | None = None,
    detector: str = "ptt",
    build: str = "extended",
    engine: str = "rtl",
    start_s: float | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    keep_going: bool = False,
    progress: Callable[[int, int], object] | None = None,
    core: str | None = None,
    reference: str | os.PathLike[str] | None = None,
    bcg: str | int | None = None,
    ppg: Choices = None,
    red: str | int | None = None,
    ir: str | int | None = None,
    acc: Choices = None,
    acc_g: float | None = None,
    fs: float | None = None,
    invert_bcg: bool = False,
) -> dict[str, Any]:
    """The object that ``auricle score --json`` prints, for WFDB records and folders of them.

    With ``out`` it writes a table there, and resumes from what an earlier call left. A bad record
    is an error, or with ``keep_going`` is listed under ``failed`` if there are others.

    The beats are those that :func:`run` gives for the same options. But with ``core="hub"`` it
    scores the hub's rates, on recordings of any format. The arguments after ``core`` are for that.

    By default, beats are scored on the first lead from 300 s on. Rates are scored from the start,
    and beside a PPG the hub gets no ECG.
    """
    if detector not in (*DETECTORS, *RIVALS):
        raise InputError(
            f"no detector {detector!r}; choose from {', '.join((*DETECTORS, *RIVALS))}"
        )
    if detector in DETECTORS:
        Options(core=core, build=build, detector=detector, engine=engine)
    elif core is not None:
        raise InputError(f"--detector {detector} is software; leave out --core")
    if start_s is not None and not 0 <= start_s < math.inf:
        raise InputError(f"--start is {start_s:g}; give 0 or more seconds")
    files, folder = [Path(path) for path in paths], None if out is None else Path(out)
    hub: dict[str, Any] = {"bcg": bcg, "ppg": ppg, "red": red, "ir": ir, "acc": acc}
    hub |= {"acc_g": acc_g, "fs": fs, "invert_bcg": invert_bcg}
    if core == "hub":
        return score_rates(
            files,
            hub | {"ecg": ecg, "engine": engine},
            reference=None if reference is None else Path(reference),
            start_s=0.0 if start_s is None else start_s,
            out=folder,
            workers=Workers(jobs, scheduler),
            keep_going=keep_going,
            progress=progress,
        )
    for name, value in (hub | {"reference": reference}).items():
        if value is not None and value is not False:
            raise InputError(f"--{name.replace('_', '-')} is for scoring rates; add --core hub")
    chosen = {"core": core, "detector": detector, "build": build, "engine": engine}
    return score_beats(
        files,
        {"ecg": 0 if ecg is None else ecg, **chosen},
        start_s=LEARNING_S if start_s is None else float(start_s),
        out=folder,
        workers=Workers(jobs, scheduler),
        keep_going=keep_going,
        progress=progress,
    )
