"""From a recording to vitals, by way of the RTL."""

import logging
import math
import os
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path

from auricle.flow.tools import compiler
from auricle.host.calibration import read_calibration
from auricle.host.light import as_light
from auricle.host.readers import read_recording
from auricle.host.readings import Readings, arterial_readings, read_readings
from auricle.host.recording import Channel, Recording
from auricle.host.serial_port import SerialPort
from auricle.sim.compare import Tally
from auricle.sim.replay.derived import NOTHING_KNOWN, HostSide
from auricle.sim.replay.ecg import replay_ecg
from auricle.sim.replay.monitor import replay_monitor
from auricle.sim.replay.ppg import replay_light
from auricle.sim.replay.ptt import Window, replay_windows
from auricle.sim.replay.result import Result, window_count
from auricle.sim.replay.row import Row
from auricle.sim.replay.synthetic import BCG_MG, put_through
from auricle.spec import ptt
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import InputError

ENGINES = ("rtl", "golden")
DETECTORS = ("ptt", "asic")

Progress = Callable[[int, int], object]
Choice = str | int | None
File = str | os.PathLike[str]

_OPTICAL = ("red", "ir", "ppg")


def run(
    path: File | None = None,
    *,
    ecg: Choice = None,
    bcg: Choice = None,
    ppg: Choice = None,
    red: Choice = None,
    ir: Choice = None,
    fs: float | None = None,
    build: str = "extended",
    detector: str = "ptt",
    engine: str = "rtl",
    bcg_mg: float | None = None,
    calibration: File | None = None,
    readings: File | None = None,
    abp: Choice = None,
    manoeuvre: str | None = None,
    port: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Replay the recording at ``path``, or the synthetic subject, as ``auricle run`` does.

    ``progress`` is called with the number of windows done and their total. Without the monitor, a
    window counts once for the PTT processor and once for the PPG core.
    """
    if bcg_mg is not None and not 0 < bcg_mg < math.inf:
        raise InputError(f"--bcg-mg is {bcg_mg:g}; give the mG in one unit of the BCG, above 0")
    constants = None if calibration is None else read_calibration(Path(calibration))
    given = {} if readings is None else read_readings(Path(readings))
    if path is None:
        if fs is not None:
            raise InputError("--fs is a file's sample rate; give a file, or leave it out")
        recording, known = put_through(manoeuvre)
        bcg_mg = bcg_mg or BCG_MG
    elif manoeuvre is not None:
        raise InputError("--manoeuvre is the synthetic subject's; leave it or the file out")
    else:
        recording, known = read_recording(Path(path), fs), {}
    if constants and constants.synthetic and not recording.synthetic:
        raise InputError(f"{calibration} is the synthetic subject's; calibrate on a real recording")
    host = HostSide(bcg_mg, constants, {**known, **_arterial(recording, abp), **given})
    choices = {"ecg": ecg, "bcg": bcg, "ppg": ppg, "red": red, "ir": ir}
    return replay(
        recording,
        build=build,
        detector=detector,
        engine=engine,
        host=host,
        port=port,
        progress=progress,
        **choices,
    )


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
    build: str = "extended",
    detector: str = "ptt",
    engine: str = "rtl",
    host: HostSide = NOTHING_KNOWN,
    port: str | None = None,
    progress: Progress | None = None,
    **choices: Choice,
) -> Result:
    """As :func:`run`, for a recording in memory."""
    params = PTT_PROCESSOR.params(build)
    for kind, name, known in (("engine", engine, ENGINES), ("detector", detector, DETECTORS)):
        if name not in known:
            raise InputError(f"no {kind} {name!r}; choose from {', '.join(known)}")
    wanted = dict.fromkeys(("ecg", "bcg", *_OPTICAL)) | choices
    found = recording.assign(wanted, optional=_OPTICAL)
    electrical = {role: channel for role, channel in found.items() if role not in _OPTICAL}
    optical = _optical(found, wanted)
    if detector == "asic" and "ecg" not in electrical:
        raise InputError(f"--detector asic needs an ECG, and {recording.name} has none; give --ecg")
    if port:
        if "ecg" not in electrical or (engine, detector) != ("rtl", "ptt"):
            raise InputError(
                "--port runs the PTT processor; give an ECG, and no --engine or --detector"
            )
        if optical:
            logging.getLogger("auricle").info(
                "A board has no model of the light; the PPG is unused."
            )
        optical, engine = {}, "board"
    elif engine == "rtl":
        compiler()  # Say that it is missing before anything slow.
    tally = None if engine == "golden" else Tally()

    shortest_s = min(len(c.samples) / c.rate_hz for c in (electrical or optical).values())
    later = window_count(shortest_s) if optical else 0
    report = progress or (lambda done, total: None)
    windows: list[Window] = []
    inverted, asic, pulses = False, None, None
    rows: list[Row] = []
    if port:
        design = f"{PTT_PROCESSOR.name} {build}"
        with closing(SerialPort(port, design, ptt.CLOCK_HZ, ptt.EVENT_PINS)) as board:
            windows, inverted = replay_windows(
                electrical, recording.start_s, params, tally, report, board
            )
    elif params.extended and electrical and (optical or "ecg" not in electrical):
        whole = replay_monitor(
            electrical,
            optical,
            recording.start_s,
            detector=detector,
            bcg_mg=host.bcg_mg,
            tally=tally,
            progress=report,
        )
        rows, windows, inverted, pulses, asic = whole
    else:
        # The ASIC finds only R, so RJ still takes the PTT processor, with its own R waves.
        if electrical and (detector == "ptt" or "bcg" in electrical):
            windows, inverted = replay_windows(
                electrical,
                recording.start_s,
                params,
                tally,
                lambda n, total: report(n, total + later),
            )
        if detector == "asic":
            asic = replay_ecg(electrical["ecg"], recording.start_s, tally)
            inverted = asic.inverted
        if optical:
            done = len(windows)
            pulses = replay_light(
                as_light(optical),
                recording.start_s,
                tally,
                lambda share: report(done + int(share * later), done + later),
            )
    return Result(
        source=recording.name,
        synthetic=recording.synthetic,
        signals=electrical | optical,
        ecg_inverted=inverted,
        build=build,
        engine=engine,
        mismatches=tuple(tally.messages if tally else ()),
        windows=tuple(windows),
        ppg=pulses,
        asic=asic,
        span_s=(recording.start_s, recording.start_s + shortest_s),
        monitor_rows=tuple(rows),
        host=host.of(electrical | optical),
    )


def _optical(found: Mapping[str, Channel], choices: Mapping[str, Choice]) -> dict[str, Channel]:
    """Red with infrared, or else one channel. What the user chose comes before usual names."""
    chosen = {role for role in _OPTICAL if choices[role] is not None}
    options = [roles for roles in ({"red", "ir"}, {"ppg"}, {"ir"}, {"red"}) if roles <= set(found)]
    best = max(options, key=lambda roles: len(roles & chosen), default=set())
    for role in chosen - best:
        logging.getLogger("auricle").info("The PPG core takes one sensor; --%s is unused.", role)
    return {role: found[role] for role in _OPTICAL if role in best}
