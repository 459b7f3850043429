"""From a recording to vitals, by way of the RTL."""

import logging
import math
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from auricle.analysis.calibrated_vitals import NOTHING_KNOWN, HostSide
from auricle.analysis.calibration_file import read_calibration
from auricle.analysis.replay.joined_parts import Joined
from auricle.analysis.replay.recording_parts import Part, cut
from auricle.analysis.replay.routes import Replayed, through_cores, through_monitor
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.analysis.result import Result
from auricle.analysis.synthetic_recording import BCG_MG, put_through
from auricle.flow.tools import compiler
from auricle.flow.verilog import ptt_design
from auricle.host.serial_port import SerialPort
from auricle.host.transport import Transport
from auricle.recordings.readers import read_recording
from auricle.recordings.readings import Readings, arterial_readings, read_readings
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.roles import OPTICAL
from auricle.recordings.samples import view
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.waves import Waves
from auricle.sim.spi_link import Link
from auricle.sim.tally import Tally
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import InputError, printable

ENGINES = ("rtl", "golden")
DETECTORS = ("ptt", "asic")

Progress = Callable[[int, int], object]
Choice = str | int | None
File = str | os.PathLike[str]

# Of a long recording's parts. The ASIC's controller takes up to a minute to lock.
_WINDOW_S, _MONITOR_WINDOW_S = 32, 16
_SETTLING_S = {"ptt": 32, "asic": 96}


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
    invert_bcg: bool = False,
    calibration: File | None = None,
    readings: File | None = None,
    abp: Choice = None,
    manoeuvre: str | None = None,
    port: str | None = None,
    waves: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Replay the recording at ``path``, or the synthetic subject, as ``auricle run`` does.

    ``progress`` is called with the number of windows done and their total. Without the monitor, a
    window counts once for the PTT processor and once for the PPG core.
    """
    check_options(build, detector, engine, bcg_mg)
    wave_files = None if waves is None else WaveFiles(waves)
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
    others = (Path(file) for file in (calibration, readings) if file is not None)
    recording = replace(recording, files=(*recording.files, *others))
    host = HostSide(bcg_mg, constants, {**known, **_arterial(recording, abp), **given})
    choices = {"ecg": ecg, "bcg": bcg, "ppg": ppg, "red": red, "ir": ir}
    return replay(
        recording,
        build=build,
        detector=detector,
        engine=engine,
        invert_bcg=invert_bcg,
        host=host,
        port=port,
        waves=wave_files,
        progress=progress,
        **choices,
    )


def check_options(build: str, detector: str, engine: str, bcg_mg: float | None = None) -> None:
    PTT_PROCESSOR.params(build)
    for kind, name, known in (("engine", engine, ENGINES), ("detector", detector, DETECTORS)):
        if name not in known:
            raise InputError(f"no {kind} {name!r}; choose from {', '.join(known)}")
    if bcg_mg is not None and not 0 < bcg_mg < math.inf:
        raise InputError(f"--bcg-mg is {bcg_mg:g}; give the mG in one unit of the BCG, above 0")


def roles(recording: Recording, choices: Mapping[str, Choice]) -> dict[str, Channel]:
    """The channels that a replay uses."""
    wanted = dict.fromkeys(("ecg", "bcg", *OPTICAL)) | dict(choices)
    found = recording.assign(wanted, optional=OPTICAL)
    electrical = {role: channel for role, channel in found.items() if role not in OPTICAL}
    return electrical | _optical(found, wanted)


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
    invert_bcg: bool = False,
    host: HostSide = NOTHING_KNOWN,
    port: str | None = None,
    waves: WaveFiles | None = None,
    progress: Progress | None = None,
    **choices: Choice,
) -> Result:
    """As :func:`run`, for a recording in memory."""
    check_options(build, detector, engine)
    params, signals = PTT_PROCESSOR.params(build), roles(recording, choices)
    electrical = {role: channel for role, channel in signals.items() if role not in OPTICAL}
    if detector == "asic" and "ecg" not in signals:
        raise InputError(f"--detector asic needs an ECG, and {recording.name} has none; give --ecg")
    if waves and (port or engine != "rtl"):
        raise InputError("--waves shows the simulated RTL; leave out --port and --engine")
    if port:
        if "ecg" not in signals or (engine, detector) != ("rtl", "ptt"):
            raise InputError(
                "--port runs the PTT processor; give an ECG, and no --engine or --detector"
            )
        if len(signals) > len(electrical):
            logging.getLogger("auricle").info(
                "A board has no model of the light; the PPG is unused."
            )
        signals, engine = electrical, "board"
    elif engine == "rtl":
        compiler()  # Say that it is missing before anything slow.
    lengths_s = {role: channel.duration_s for role, channel in signals.items()}
    if max(lengths_s.values()) > (least_s := min(lengths_s.values())) + 1:
        shortest = min(lengths_s, key=lengths_s.__getitem__).upper()
        logging.getLogger("auricle").info("The %s ends early, after %g s.", shortest, least_s)
    host = host.of(signals)
    if invert_bcg := invert_bcg and "bcg" in signals:
        samples = signals["bcg"].samples
        signals["bcg"] = replace(signals["bcg"], samples=view(samples, 0, len(samples), -1))

    monitor = params.extended and (len(signals) > len(electrical) or "ecg" not in signals)
    window_s = _MONITOR_WINDOW_S if monitor else _WINDOW_S
    parts = cut(signals, recording.start_s, window_s=window_s, settling_s=_SETTLING_S[detector])
    parts = waves.attach(parts) if waves else parts
    with ExitStack() as stack:

        @cache
        def processor(shown: Waves | None) -> Transport:
            if not port:
                shown = shown and shown.of(PTT_PROCESSOR.name)
                return CompiledCore(ptt_design(params), Link(), waves=shown)
            board = SerialPort(port, f"{PTT_PROCESSOR.name} {build}", ptt.CLOCK_HZ, ptt.EVENT_PINS)
            return stack.enter_context(closing(board))

        route = (
            partial(through_monitor, detector=detector, bcg_mg=host.bcg_mg)
            if monitor
            else partial(through_cores, detector=detector, params=params, processor=processor)
        )
        joined, mismatches = _each_part(parts, route, engine != "golden", progress)
    return Result(
        source=printable(recording.name),
        synthetic=recording.synthetic,
        signals=signals,
        files=recording.files,
        build=build,
        engine=engine,
        monitor=monitor,
        bcg_inverted=invert_bcg,
        mismatches=tuple(mismatches),
        joined=joined,
        host=host,
        waves=waves,
    )


def _each_part(
    parts: Sequence[Part],
    route: Callable[[Part, Tally | None, Progress], Replayed],
    checked: bool,
    progress: Progress | None,
) -> tuple[Joined, list[str]]:
    def report(number: int, done: int, total: int) -> None:
        if progress:
            progress(number * total + done, len(parts) * total)

    joined, mismatches = Joined(), list[str]()
    for number, part in enumerate(parts):
        tally = Tally() if checked else None
        joined.add(route(part, tally, partial(report, number)))
        if tally and not mismatches:
            place = f"from {part.start_s:.13g} s, " * (len(parts) > 1)
            mismatches = [place + message for message in tally.messages]
    return joined, mismatches


def _optical(found: Mapping[str, Channel], choices: Mapping[str, Choice]) -> dict[str, Channel]:
    """Red with infrared, or else one channel. What the user chose comes before usual names."""
    chosen = {role for role in OPTICAL if choices[role] is not None}
    options = [roles for roles in ({"red", "ir"}, {"ppg"}, {"ir"}, {"red"}) if roles <= set(found)]
    best = max(options, key=lambda roles: len(roles & chosen), default=set())
    for role in chosen - best:
        logging.getLogger("auricle").info("The PPG core takes one sensor; --%s is unused.", role)
    return {role: found[role] for role in OPTICAL if role in best}
