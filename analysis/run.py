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
from auricle.analysis.replay import bcg_polarity
from auricle.analysis.replay.hub import Units, through_hub
from auricle.analysis.replay.joined_parts import Joined
from auricle.analysis.replay.recording_parts import Part, cut
from auricle.analysis.replay.routes import Replayed, through_cores, through_monitor
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.analysis.result import Result
from auricle.analysis.signals import Choice, Choices, for_cores, for_hub
from auricle.analysis.synthetic_recording import BCG_MG, put_through
from auricle.flow.tools import compiler
from auricle.flow.verilog import ptt_design
from auricle.host.serial_port import SerialPort
from auricle.host.transport import Transport
from auricle.recordings.axes import g_per_unit
from auricle.recordings.readers import read_recording, recording_file
from auricle.recordings.readings import Readings, arterial_readings, read_readings
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import view
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.waves import Waves
from auricle.sim.spi_link import Link
from auricle.sim.tally import Tally
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import HUB, PTT_PROCESSOR
from auricle.spec.errors import InputError, printable

ENGINES = ("rtl", "golden")
DETECTORS = ("ptt", "asic")

Progress = Callable[[int, int], object]
Route = Callable[[Part, Tally | None, Progress], Replayed]
File = str | os.PathLike[str]

# Of a long recording's parts. The ASIC's controller takes up to a minute to lock.
_WINDOW_S, _MONITOR_WINDOW_S = 32, 16
_SETTLING_S = {"ptt": 32, "asic": 96}


def run(
    path: File | None = None,
    *,
    ecg: Choice = None,
    bcg: Choice = None,
    ppg: Choices = None,
    red: Choice = None,
    ir: Choice = None,
    acc: Choices = None,
    acc_g: float | None = None,
    fs: float | None = None,
    core: str | None = None,
    build: str = "extended",
    detector: str = "ptt",
    engine: str = "rtl",
    bcg_mg: float | None = None,
    invert_bcg: bool = False,
    upright_bcg: bool = False,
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
    check_core(core, build, detector, port)
    wave_files = None if waves is None else WaveFiles(waves)
    constants = None if calibration is None else read_calibration(Path(calibration))
    given = {} if readings is None else read_readings(Path(readings))
    if path is None:
        if fs is not None:
            raise InputError("--fs is a file's sample rate; give a file, or leave it out")
        recording, known = put_through(manoeuvre, axes=bool(core))
        bcg_mg = bcg_mg or BCG_MG
    elif manoeuvre is not None:
        raise InputError("--manoeuvre is the synthetic subject's; leave it or the file out")
    else:
        recording, known = read_recording(Path(path), fs), {}
    if constants and constants.synthetic and not recording.synthetic:
        raise InputError(f"{calibration} is the synthetic subject's; calibrate on a real recording")
    if constants and constants.advice:
        logging.getLogger("auricle").info(constants.advice)
    others = (Path(file) for file in (calibration, readings) if file is not None)
    recording = replace(recording, files=(*recording.files, *others))
    host = HostSide(bcg_mg, constants, {**known, **_arterial(recording, abp), **given})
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
    return result if path is None else replace(result, file=recording_file(Path(path)))


def check_options(build: str, detector: str, engine: str, bcg_mg: float | None = None) -> None:
    PTT_PROCESSOR.params(build)
    for kind, name, known in (("engine", engine, ENGINES), ("detector", detector, DETECTORS)):
        if name not in known:
            raise InputError(f"no {kind} {name!r}; choose from {', '.join(known)}")
    if bcg_mg is not None and not 0 < bcg_mg < math.inf:
        raise InputError(f"--bcg-mg is {bcg_mg:g}; give the mG in one unit of the BCG, above 0")


def check_core(core: str | None, build: str, detector: str, port: str | None) -> None:
    if core not in (None, HUB.name):
        raise InputError(f"--core is {core!r}; give {HUB.name}, or leave it out")
    if core and ((build, detector) != ("extended", "ptt") or port):
        raise InputError(
            "the hub has one build and detector; leave out --build, --detector and --port"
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
    check_options(build, detector, engine)
    check_core(core, build, detector, port)
    if invert_bcg and upright_bcg:
        raise InputError("--invert-bcg and --upright-bcg contradict each other; give one")
    params = PTT_PROCESSOR.params(build)
    signals, lights, axes = (for_hub if core else for_cores)(recording, choices, acc)
    axes = axes if params.extended and not port else {}
    units = Units(host.bcg_mg, g_per_unit(axes, acc_g))
    electrical = {role: each for role, each in signals.items() if role in ("ecg", "bcg")}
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

    checked, joined, mismatches, rates = engine != "golden", Joined(), list[str](), None

    def go(route: Route, own: Mapping[str, Channel], window_s: int, *, leads: bool) -> Joined:
        """Only the core that ``leads`` shows waves and progress."""
        on_grid, settling_s = own is not signals, _SETTLING_S[detector]
        parts = cut(
            own, recording.start_s, window_s=window_s, settling_s=settling_s, on_grid=on_grid
        )
        parts = waves.attach(parts) if waves and leads else parts
        found, faults = _each_part(parts, route, checked, progress if leads else None)
        mismatches.extend(faults)
        return found

    if core or axes:
        # Beside the other cores the hub gives only its rates, which a BCG does not help.
        own = {role: each for role, each in signals.items() if core or role == "ecg"}
        route: Route = partial(through_hub, units=units)
        joined = go(route, own | lights | axes, _MONITOR_WINDOW_S, leads=bool(core))
        rates = joined.rates
    monitor = (
        params.extended
        and not core
        and (signals.keys() != electrical.keys() or "ecg" not in signals)
    )
    if monitor:
        route = partial(through_monitor, detector=detector, bcg_mg=host.bcg_mg)
        joined = go(route, signals, _MONITOR_WINDOW_S, leads=True)
    elif not core:
        with ExitStack() as stack:
            processor = cache(partial(_ptt_processor, build, port, stack))
            route = partial(through_cores, detector=detector, params=params, processor=processor)
            joined = go(route, signals, _WINDOW_S, leads=True)
    way_up_is_known = invert_bcg or upright_bcg or recording.synthetic
    if "bcg" in signals and not way_up_is_known and joined.withhold_doubtful_j():
        logging.getLogger("auricle").info(bcg_polarity.ADVICE)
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
        core=core,
        axes=axes,
        rates=rates,
    )


def _ptt_processor(
    build: str, port: str | None, stack: ExitStack, waves: Waves | None
) -> Transport:
    if not port:
        design = ptt_design(PTT_PROCESSOR.params(build))
        return CompiledCore(design, Link(), waves=waves and waves.of(PTT_PROCESSOR.name))
    board = SerialPort(port, f"{PTT_PROCESSOR.name} {build}", ptt.CLOCK_HZ, ptt.EVENT_PINS)
    return stack.enter_context(closing(board))


def _each_part(
    parts: Sequence[Part],
    route: Route,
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
