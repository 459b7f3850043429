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
from auricle.sim.replay.ecg import replay_ecg
from auricle.sim.replay.ppg import replay_light
from auricle.sim.replay.ptt import Window, replay_windows
from auricle.sim.replay.result import Result, window_count
from auricle.sim.replay.synthetic import record_subject
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import InputError

ENGINES = ("rtl", "golden")
DETECTORS = ("ptt", "asic")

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
    build: str = "extended",
    detector: str = "ptt",
    engine: str = "rtl",
    progress: Progress | None = None,
) -> Result:
    """Replay the recording at ``path``, or the synthetic subject, as ``auricle run`` does.

    ``progress`` is called with the number of windows done and their total. A window counts once
    for the PTT processor and once for the PPG core.
    """
    if path is None and fs is not None:
        raise InputError("--fs is a file's sample rate; give a file, or leave it out")
    recording = record_subject(ppg=True)[0] if path is None else read_recording(Path(path), fs)
    choices = {"ecg": ecg, "bcg": bcg, "ppg": ppg, "red": red, "ir": ir}
    return replay(
        recording, build=build, detector=detector, engine=engine, progress=progress, **choices
    )


def replay(
    recording: Recording,
    *,
    build: str = "extended",
    detector: str = "ptt",
    engine: str = "rtl",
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
    tally = None
    if engine == "rtl":
        compiler()  # Say that it is missing before anything slow.
        tally = Tally()

    shortest_s = min(len(c.samples) / c.rate_hz for c in (electrical or optical).values())
    later = window_count(shortest_s) if optical else 0
    report = progress or (lambda done, total: None)
    windows: list[Window] = []
    inverted, asic, pulses = False, None, None
    # The ASIC finds only R, so RJ still takes the PTT processor, with its own R waves.
    if electrical and (detector == "ptt" or "bcg" in electrical):
        windows, inverted = replay_windows(
            electrical, recording.start_s, params, tally, lambda n, total: report(n, total + later)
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
        channels={role: channel.name for role, channel in (electrical | optical).items()},
        ecg_inverted=inverted,
        build=build,
        engine=engine,
        mismatches=tuple(tally.messages if tally else ()),
        windows=tuple(windows),
        ppg=pulses,
        asic=asic,
        span_s=(recording.start_s, recording.start_s + shortest_s),
    )


def _optical(found: Mapping[str, Channel], choices: Mapping[str, Choice]) -> dict[str, Channel]:
    """Red with infrared, or else one channel. What the user chose comes before usual names."""
    chosen = {role for role in _OPTICAL if choices[role] is not None}
    options = [roles for roles in ({"red", "ir"}, {"ppg"}, {"ir"}, {"red"}) if roles <= set(found)]
    best = max(options, key=lambda roles: len(roles & chosen), default=set())
    for role in chosen - best:
        logging.getLogger("auricle").info("The PPG core takes one sensor; --%s is unused.", role)
    return {role: found[role] for role in _OPTICAL if role in best}
