"""From a recording to vitals, by way of the RTL."""

import datetime as dt
import logging
import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from auricle.analysis.calibrated_vitals import NOTHING_KNOWN, HostSide
from auricle.analysis.calibration_file import Calibration, read_calibration
from auricle.analysis.replay import bcg_polarity
from auricle.analysis.replay.hub import Units
from auricle.analysis.replay.options import Options
from auricle.analysis.replay.passes import Passes
from auricle.analysis.replay.spo2_curve import curve_of
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.analysis.result import Result
from auricle.analysis.signals import Choice, Choices, for_cores, for_hub, only_ecg_if_flat
from auricle.analysis.synthetic_recording import BCG_MG, put_through
from auricle.flow.copies import Progress
from auricle.flow.tools import compiler
from auricle.recordings.axes import g_per_unit
from auricle.recordings.dates import is_real
from auricle.recordings.readers import Data, File, read_recording, recording_file
from auricle.recordings.readings import Readings, arterial_readings, read_readings
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import view
from auricle.spec.errors import InputError, printable
from auricle.spec.hub.body import Curve


def run(
    path: Data | None = None,
    *,
    ecg: Choice = None,
    bcg: Choice = None,
    ppg: Choices = None,
    red: Choice = None,
    ir: Choice = None,
    acc: Choices = None,
    acc_g: float | None = None,
    fs: float | None = None,
    date: str | dt.date | None = None,
    core: str | None = None,
    build: str = "extended",
    detector: str = "ptt",
    engine: str = "rtl",
    bcg_mg: float | None = None,
    invert_bcg: bool = False,
    upright_bcg: bool = False,
    calibration: File | None = None,
    spo2_curve: str | Sequence[float] | None = None,
    readings: File | None = None,
    abp: Choice = None,
    manoeuvre: str | None = None,
    port: str | None = None,
    waves: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Replay the recording at ``path``, or the synthetic subject, as ``auricle run`` does.

    In place of a path it takes a mapping of names to arrays, or a pandas DataFrame.
    ``progress`` is called with the number of windows done and their total. Where the PTT processor
    and the PPG core run apart, a window counts once for each.
    """
    options = Options(core=core, build=build, detector=detector, engine=engine, port=port)
    check_bcg_unit(bcg_mg)
    began = None if date is None else _as_date(date)
    wave_files = None if waves is None else WaveFiles(waves)
    constants = None if calibration is None else read_calibration(Path(calibration))
    curve = checked_curve(spo2_curve, options, constants)
    given = {} if readings is None else read_readings(Path(readings))
    if path is None:
        if fs is not None:
            raise InputError("--fs is a file's sample rate; give a file, or leave it out")
        recording, known = put_through(manoeuvre, axes=options.is_for_hub)
        bcg_mg = bcg_mg or BCG_MG
    elif manoeuvre is not None:
        raise InputError("--manoeuvre is the synthetic subject's; leave it or the file out")
    else:
        recording, known = read_recording(path, fs), {}
    if constants and constants.synthetic and not recording.synthetic:
        raise InputError(f"{calibration} is the synthetic subject's; calibrate on a real recording")
    if constants and constants.advice:
        logging.getLogger("auricle").info(constants.advice)
    others = (Path(file) for file in (calibration, readings) if file is not None)
    recording = replace(recording, files=(*recording.files, *others), date=began or recording.date)
    host = HostSide(
        bcg_mg, constants, {**known, **_arterial(recording, abp), **given}, spo2_curve=curve
    )
    choices = {"ecg": ecg, "bcg": bcg, "ppg": ppg, "red": red, "ir": ir}
    result = replay(
        recording,
        core=core,
        acc=acc,
        acc_g=acc_g,
        build=build,
        detector=detector,
        engine=engine,
        invert_bcg=invert_bcg,
        upright_bcg=upright_bcg,
        host=host,
        port=port,
        waves=wave_files,
        progress=progress,
        **choices,
    )
    if isinstance(path, str | os.PathLike):
        return replace(result, file=recording_file(Path(path)))
    return result


def _as_date(date: object) -> dt.datetime:
    with suppress(ValueError):
        if is_real(found := dt.datetime.fromisoformat(str(date))):
            return found
    raise InputError(f"--date {date} is no date since 1985; give it as 2027-01-31T22:30")


def check_bcg_unit(bcg_mg: float | None) -> None:
    if bcg_mg is not None and not 0 < bcg_mg < math.inf:
        raise InputError(f"--bcg-mg is {bcg_mg:g}; give the mG in one unit of the BCG, above 0")


def checked_curve(
    given: str | Sequence[float] | None, options: Options, constants: Calibration | None
) -> Curve | None:
    if given is None:
        return None
    if not options.is_for_hub:
        raise InputError(
            "only the hub takes --spo2-curve; leave it out, or the other core's options"
        )
    if constants and "spo2_percent" in constants.fits:
        raise InputError("the calibration gives SpO2 too; leave out --spo2-curve or --calibration")
    return curve_of(given)


def _arterial(recording: Recording, choice: Choice) -> Readings:
    try:
        return arterial_readings(recording.assign({"abp": choice})["abp"], recording.start_s)
    except InputError:
        if choice is None:
            return {}
        raise


def replay(
    recording: Recording,
    *,
    core: str | None = None,
    acc: Choices = None,
    acc_g: float | None = None,
    build: str = "extended",
    detector: str = "ptt",
    engine: str = "rtl",
    invert_bcg: bool = False,
    upright_bcg: bool = False,
    host: HostSide = NOTHING_KNOWN,
    port: str | None = None,
    waves: WaveFiles | None = None,
    progress: Progress | None = None,
    **choices: Choices,
) -> Result:
    """As :func:`run`, for a recording in memory."""
    options = Options(core=core, build=build, detector=detector, engine=engine, port=port)
    if invert_bcg and upright_bcg:
        raise InputError("--invert-bcg and --upright-bcg contradict each other; give one")
    if waves and (port or engine != "rtl"):
        raise InputError("--waves shows the simulated RTL; leave out --port and --engine")
    if options.needs_ecg and choices.get("ecg") is None:
        choices["ecg"] = only_ecg_if_flat(recording)
    signals, axes = (for_hub if options.is_for_hub else for_cores)(recording, choices, acc)
    signals = options.usable(signals, recording.name)
    units = Units(host.bcg_mg, g_per_unit(axes, acc_g), host.spo2_curve)
    passes = Passes(options, units, recording.start_s)
    if engine == "rtl" and not port:
        compiler()  # Say that it is missing before anything slow.
    _say_if_one_ends_early(signals)
    host = host.of(signals)
    if invert_bcg := invert_bcg and "bcg" in signals:
        samples = signals["bcg"].samples
        signals["bcg"] = replace(signals["bcg"], samples=view(samples, 0, len(samples), -1))

    core = options.core_for(signals)
    joined = passes.through(core, signals | axes, waves, progress)
    way_up_is_known = invert_bcg or upright_bcg or recording.synthetic
    if "bcg" in signals and not way_up_is_known and joined.withhold_doubtful_j():
        logging.getLogger("auricle").info(bcg_polarity.ADVICE)
    return Result(
        source=printable(recording.name),
        synthetic=recording.synthetic,
        signals=signals,
        files=recording.files,
        date=recording.date,
        build=build,
        engine="board" if port else engine,
        bcg_inverted=invert_bcg,
        mismatches=tuple(passes.mismatches),
        joined=joined,
        host=host,
        waves=waves,
        core=core,
        axes=axes,
    )


def _say_if_one_ends_early(signals: Mapping[str, Channel]) -> None:
    lengths_s = {role: channel.duration_s for role, channel in signals.items()}
    if max(lengths_s.values()) > (least_s := min(lengths_s.values())) + 1:
        shortest = min(lengths_s, key=lengths_s.__getitem__).upper()
        logging.getLogger("auricle").info("The %s ends early, after %g s.", shortest, least_s)
