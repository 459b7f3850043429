"""Fitting a subject's constants to reference readings."""

import json
import logging
import math
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from auricle.analysis.calibrated_vitals import Window
from auricle.analysis.calibration_file import INPUTS, PRESSURES, Calibration, Fit, read_calibration
from auricle.analysis.population import Population, population
from auricle.analysis.result import Result
from auricle.analysis.run import run
from auricle.flow.output_files import write_files
from auricle.golden import vitals
from auricle.recordings.readers import Data, File
from auricle.recordings.readings import Series
from auricle.spec.arrays import Floats
from auricle.spec.errors import DeviceError, InputError

DELAYS = tuple(key.removesuffix("_ms") for key in INPUTS[PRESSURES[0]])
_OUTPUT = "cardiac_output_l_min"
_FROM_J = ("ptt_ms", "rj_ms", "ij_ms")


def calibrate(
    path: Data | None = None,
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
    """From the trusted windows that end by ``until_s``, and of those only the confident values."""
    early = [window for window in result.as_dict()["windows"] if window["end_s"] <= until_s]
    inputs = {key for keys in INPUTS.values() for key in keys}
    windows = [
        window | {key: None for key in inputs if not row.is_sure_of(key)}
        for window, row in zip(early, result.rows, strict=False)
        if window["trusted"] is not False
    ]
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
            f"the windows with readings give no confident {' or '.join(keys)}; see `auricle run`"
        )
    x, y, outputs = np.array(rows).T
    fit = partial(Fit, input=key, kept=float(y.mean()), windows=len(rows))
    if name == "pep_ms":
        return fit(c1=float(np.mean(x - y)), c2=0.0)
    if name == "spo2_percent":
        c1, c2 = vitals.fit_spo2(x, y)
        return fit(c1=c1, c2=c2)
    return fit_to_delays(key, x, y, population(name, key), outputs if radius else None)


def fit_to_delays(
    key: str, delays_ms: Floats, mmhg: Floats, usual: Population, outputs: Floats | None = None
) -> Fit:
    """A pressure from the delay ``key``; with cardiac ``outputs``, for the radius too."""
    kept, output, factors = float(mmhg.mean()), None, None
    if outputs is not None:
        output = float(outputs.mean())
        pairs = zip(outputs, mmhg, strict=True)
        factors = [vitals.radius_factor(*pair, (output, kept)) for pair in pairs]
    c1, c2 = vitals.fit_pressure(
        delays_ms, mmhg, factors, usual_c2=usual.slope_mmhg, scatter_mmhg=usual.scatter_mmhg
    )
    if not c2:
        raise InputError(
            f"the readings do not show the pressure falling as {key} grows; "
            "give some at rest and some under strain, or another --pressure-from"
        )
    return Fit(
        input=key,
        c1=c1,
        c2=c2,
        kept=kept,
        windows=len(mmhg),
        output_l_min=output,
        least_ms=float(delays_ms.min()),
        most_ms=float(delays_ms.max()),
    )


def _serves(window: Window, key: str, radius: bool) -> bool:
    jumped = key in _FROM_J and "rj_jumped" in window["flags"]
    return bool(window[key]) and not jumped and not (radius and not window.get(_OUTPUT))
