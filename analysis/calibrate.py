"""Fitting a subject's constants to reference readings."""

import json
import logging
import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from auricle.analysis.calibrated_vitals import Window
from auricle.analysis.calibration_file import INPUTS, PRESSURES, Calibration, Fit, read_calibration
from auricle.analysis.result import Result
from auricle.analysis.run import File, run
from auricle.flow.output_files import write_files
from auricle.golden import vitals
from auricle.recordings.readings import Series
from auricle.spec.errors import DeviceError, InputError

DELAYS = tuple(key.removesuffix("_ms") for key in INPUTS[PRESSURES[0]])
_OUTPUT = "cardiac_output_l_min"
_FROM_J = ("ptt_ms", "rj_ms", "ij_ms")


def calibrate(
    path: File | None = None,
    *,
    out: File,
    until_s: float = math.inf,
    radius: bool = False,
    pressure_from: str | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Write ``out``, as ``auricle calibrate`` does. ``options`` are those of :func:`run`.

    Returns the file's object, and under ``errors`` how it does on the rest of the recording.
    """
    if pressure_from not in (None, *DELAYS):
        raise InputError(f"no delay {pressure_from!r}; choose from {', '.join(DELAYS)}")
    target = Path(out)
    if os.path.lexists(target):
        try:
            read_calibration(target)
        except InputError as error:
            raise InputError(f"{out} exists and is no calibration; give another --out") from error
    result = run(path, **options)
    if result.mismatches:
        raise DeviceError(result.mismatches[0])
    found = fit_result(result, until_s, radius=radius, pressure_from=pressure_from)
    write_files(
        target.parent, {target.name: json.dumps(found.as_dict(), indent=1) + "\n"}, result.files
    )
    errors = replace(result, host=replace(result.host, calibration=found)).as_dict()["errors"]
    return found.as_dict() | {"errors": {n: e for n, e in errors.items() if n in found.fits}}


def fit_result(
    result: Result, until_s: float, *, radius: bool = False, pressure_from: str | None = None
) -> Calibration:
    """From the trusted windows that end by ``until_s``."""
    early = [window for window in result.as_dict()["windows"] if window["end_s"] <= until_s]
    windows = [window for window in early if window["trusted"] is not False]
    wanted = [name for name in INPUTS if name in result.host.readings]
    if not wanted:
        raise InputError(
            "there is no pressure, SpO2 or PEP to fit; give --readings FILE or --abp C"
        )
    if not windows:
        cause = "is trusted; see `auricle run`" if early else "ends in time; give a later --until"
        raise InputError(f"no window {cause}")
    if radius and not ("map_mmhg" in wanted and any(window.get(_OUTPUT) for window in windows)):
        raise InputError("--radius needs mean pressures, an ECG, and a BCG with --bcg-mg")
    fits, refusals = {}, []
    for name in wanted:
        keys = (f"{pressure_from}_ms",) if pressure_from and name in PRESSURES else INPUTS[name]
        try:
            fits[name] = _fit(name, keys, windows, result.host.readings[name], radius)
        except InputError as error:
            refusals.append(f"{name}: {error}")
    if not fits:
        raise InputError(refusals[0])
    for refusal in refusals:
        logging.getLogger("auricle").info("Going on without %s", refusal)
    return Calibration(
        source=result.source,
        fingerprint=result.host.fingerprint,
        synthetic=result.synthetic,
        until_s=early[-1]["end_s"],
        fits=fits,
    )


def _fit(
    name: str, keys: Sequence[str], windows: Sequence[Window], series: Series, radius: bool
) -> Fit:
    radius = radius and name == "map_mmhg"
    read = [(w, mean) for w in windows if (mean := series.mean(w["start_s"], w["end_s"]))]
    if not read:
        raise InputError("no reading lies in a trusted window; give times on the recording's axis")
    options = {
        key: [(w[key], y, w.get(_OUTPUT) or math.nan) for w, y in read if _serves(w, key, radius)]
        for key in keys
    }
    # The first input that half the windows give, or else the commonest.
    key, rows = max(options.items(), key=lambda option: min(2 * len(option[1]), len(read)))
    if not rows:
        raise InputError(
            f"the windows with readings give no {' or '.join(keys)}; see `auricle run`"
        )
    x, y, outputs = np.array(rows).T
    kept, output = float(y.mean()), float(outputs.mean())
    if name in PRESSURES:
        pairs = zip(outputs, y, strict=True)
        factors = (
            [vitals.radius_factor(*pair, (output, kept)) for pair in pairs] if radius else None
        )
        c1, c2 = vitals.fit_pressure(x, y, factors)
    else:
        c1, c2 = (float(np.mean(x - y)), 0.0) if name == "pep_ms" else vitals.fit_spo2(x, y)
    output_l_min = output if radius else None
    return Fit(input=key, c1=c1, c2=c2, kept=kept, windows=len(rows), output_l_min=output_l_min)


def _serves(window: Window, key: str, radius: bool) -> bool:
    jumped = key in _FROM_J and "rj_jumped" in window["flags"]
    return bool(window[key]) and not jumped and not (radius and not window.get(_OUTPUT))
