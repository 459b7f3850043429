"""From a recording to vitals, by way of the RTL."""

import os
from collections.abc import Callable
from pathlib import Path

from auricle.flow.tools import compiler
from auricle.flow.verilog import ptt_design
from auricle.golden.digital import ptt as golden
from auricle.host import firmware
from auricle.host.ptt_driver import PttDriver
from auricle.host.readers import read_recording
from auricle.host.recording import Recording
from auricle.host.vitals import interpret
from auricle.sim.compare import Tally
from auricle.sim.link import Link
from auricle.sim.replay.compiled import CompiledCore
from auricle.sim.replay.result import Result, Window
from auricle.sim.replay.synthetic import record_subject
from auricle.spec import ptt
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import InputError

ENGINES = ("rtl", "golden")

Progress = Callable[[int, int], object]


def run(
    path: str | os.PathLike[str] | None = None,
    *,
    ecg: str | int | None = None,
    bcg: str | int | None = None,
    fs: float | None = None,
    build: str = "published",
    engine: str = "rtl",
    progress: Progress | None = None,
) -> Result:
    """Replay the recording at ``path``, or the synthetic subject, as ``auricle run`` does.

    ``progress`` is called with the number of windows done and their total.
    """
    if path is None and fs is not None:
        raise InputError("--fs is a file's sample rate; give a file, or leave it out")
    recording = record_subject()[0] if path is None else read_recording(Path(path), fs)
    return replay(recording, ecg=ecg, bcg=bcg, build=build, engine=engine, progress=progress)


def replay(
    recording: Recording,
    *,
    ecg: str | int | None = None,
    bcg: str | int | None = None,
    build: str = "published",
    engine: str = "rtl",
    progress: Progress | None = None,
) -> Result:
    """As :func:`run`, for a recording in memory."""
    params = PTT_PROCESSOR.params(build)
    if engine not in ENGINES:
        raise InputError(f"no engine {engine!r}; choose from {', '.join(ENGINES)}")
    channels = recording.assign({"ecg": ecg, "bcg": bcg})
    driver = None
    if engine == "rtl":
        compiler()  # Say that it is missing before anything slow.
        driver = PttDriver(CompiledCore(ptt_design(params), Link()))

    sampled = firmware.sample(channels)
    stimuli, inverted = firmware.plan(sampled)
    tally = Tally()
    windows = []
    for index, stimulus in enumerate(stimuli):
        inputs = stimulus.ecg_codes, stimulus.bcg_codes, stimulus.threshold
        readout = expected = golden.measure(params, *inputs)
        if driver:
            readout = driver.measure(*inputs)
            name = f"{PTT_PROCESSOR.name}, window {index}"
            tally.readout(name, readout, expected, len(stimulus.ecg_codes))
        windows.append(
            Window(
                start_s=recording.start_s + stimulus.span.start / ptt.SAMPLE_RATE_HZ,
                stimulus=stimulus,
                readout=readout,
                vitals=interpret(readout, stimulus, sampled.get("ecg"), sampled.get("bcg")),
            )
        )
        if progress:
            progress(index + 1, len(stimuli))
    return Result(
        source=recording.name,
        synthetic=recording.synthetic,
        channels={role: channel.name for role, channel in channels.items()},
        ecg_inverted=inverted,
        build=build,
        engine=engine,
        mismatches=tuple(tally.messages),
        windows=tuple(windows),
    )
