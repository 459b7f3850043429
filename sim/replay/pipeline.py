"""From a recording to vitals, by way of the RTL."""

import logging
import os
from collections.abc import Callable, Mapping
from pathlib import Path

from auricle.flow.tools import compiler
from auricle.host.light import as_light
from auricle.host.readers import read_recording
from auricle.host.recording import Channel, Recording
from auricle.sim.compare import Tally
from auricle.sim.replay.ppg import replay_light
from auricle.sim.replay.ptt import Window, replay_windows
from auricle.sim.replay.result import Result
from auricle.sim.replay.synthetic import record_subject
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import InputError

ENGINES = ("rtl", "golden")

Progress = Callable[[int, int], object]
Choice = str | int | None

_OPTICAL = ("red", "ir", "ppg")


def run(
    path: str | os.PathLike[str] | None = None,
    *,
    ecg: Choice = None,
    bcg: Choice = None,
    ppg: Choice = None,
    red: Choice = None,
    ir: Choice = None,
    fs: float | None = None,
    build: str = "published",
    engine: str = "rtl",
    progress: Progress | None = None,
) -> Result:
    """Replay the recording at ``path``, or the synthetic subject, as ``auricle run`` does.

    ``progress`` is called with the number of windows done and their total. A window counts once
    for each core that it goes through.
    """
    if path is None and fs is not None:
        raise InputError("--fs is a file's sample rate; give a file, or leave it out")
    recording = record_subject(ppg=True)[0] if path is None else read_recording(Path(path), fs)
    choices = {"ecg": ecg, "bcg": bcg, "ppg": ppg, "red": red, "ir": ir}
    return replay(recording, build=build, engine=engine, progress=progress, **choices)


def replay(
    recording: Recording,
    *,
    build: str = "published",
    engine: str = "rtl",
    progress: Progress | None = None,
    **choices: Choice,
) -> Result:
    """As :func:`run`, for a recording in memory."""
    params = PTT_PROCESSOR.params(build)
    if engine not in ENGINES:
        raise InputError(f"no engine {engine!r}; choose from {', '.join(ENGINES)}")
    wanted = dict.fromkeys(("ecg", "bcg", *_OPTICAL)) | choices
    found = recording.assign(wanted, optional=_OPTICAL)
    electrical = {role: channel for role, channel in found.items() if role not in _OPTICAL}
    optical = _optical(found, wanted)
    tally = None
    if engine == "rtl":
        compiler()  # Say that it is missing before anything slow.
        tally = Tally()

    light = as_light(optical) if optical else None
    later = light.windows if light else 0
    report = progress or (lambda done, total: None)
    windows: list[Window] = []
    inverted, pulses = False, None
    if electrical:
        windows, inverted = replay_windows(
            electrical, recording.start_s, params, tally, lambda n, total: report(n, total + later)
        )
    if light:
        done = len(windows)
        pulses = replay_light(
            light,
            recording.start_s,
            tally,
            lambda share: report(done + int(share * later), done + later),
        )
    return Result(
        source=recording.name,
        synthetic=recording.synthetic,
        channels={role: channel.name for role, channel in (electrical | optical).items()},
        ecg_inverted=inverted,
        build=build,
        engine=engine,
        mismatches=tuple(tally.messages if tally else ()),
        windows=tuple(windows),
        ppg=pulses,
    )


def _optical(found: Mapping[str, Channel], choices: Mapping[str, Choice]) -> dict[str, Channel]:
    """Red with infrared, or else one channel. What the user chose comes before usual names."""
    chosen = {role for role in _OPTICAL if choices[role] is not None}
    options = [roles for roles in ({"red", "ir"}, {"ppg"}, {"ir"}, {"red"}) if roles <= set(found)]
    best = max(options, key=lambda roles: len(roles & chosen), default=set())
    for role in chosen - best:
        logging.getLogger("auricle").info("The PPG core takes one sensor; --%s is unused.", role)
    return {role: found[role] for role in _OPTICAL if role in best}
