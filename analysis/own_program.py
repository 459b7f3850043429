"""The hub's program, with any vital of one's own: compiling it, and trying it on a recording."""

import os
import runpy
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from auricle.analysis.replay.hub import Units, hub_inputs, ticks_in
from auricle.analysis.replay.recording_parts import Part
from auricle.analysis.signals import Choices, for_hub
from auricle.firmware import hub_program
from auricle.firmware.program import Program
from auricle.flow.output_files import write_files
from auricle.golden.digital.hub import results as golden
from auricle.recordings.axes import g_per_unit
from auricle.recordings.recording import Recording
from auricle.sim.emulated.hub import emulate
from auricle.sim.loops.hub import compare, on_rtl
from auricle.sim.tally import Tally
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec.engine.image import is_image
from auricle.spec.errors import InputError

ENGINES = ("emulator", "rtl")
_HOOKS = ("each_motion", "each_window")
_OWN = [f"own_{n}" for n in range(monitor.OWN_WORDS)]
_WINDOW = spec.REGISTERS["samples"].reset


class Trial(NamedTuple):
    """``own`` has each whole window's end in seconds, and its words.

    ``mismatches`` are of the hub's other results, against the golden model. Only the emulator gives
    ``clocks_per_s``, for each function.
    """

    own: dict[float, list[int]]
    mismatches: list[str]
    clocks_per_s: Counter[str]


def compile_file(path: Path | None) -> Program:
    """The file is run as Python, for its hooks. Without one, it is the hub's own program."""
    if path is None:
        return hub_program()
    try:
        names = runpy.run_path(str(path))
    except Exception as error:
        raise InputError(f"{path} cannot be run ({type(error).__name__}: {error})") from error
    hooks = {name: names[name] for name in _HOOKS if name in names}
    if not hooks:
        raise InputError(f"{path} adds no vital; define {' or '.join(_HOOKS)} in it")
    return hub_program(**hooks)


def write_image(program: Program, out: Path) -> None:
    """It replaces only another image."""
    if os.path.lexists(out) and not (out.is_file() and is_image(out.read_bytes())):
        raise InputError(f"{out} exists and is no image of a program; give another --out")
    write_files(out.parent, {out.name: program.image()})


def try_program(
    program: Program,
    recording: Recording,
    *,
    engine: str = "emulator",
    acc: Choices = None,
    acc_g: float | None = None,
    **choices: Choices,
) -> Trial:
    """In windows of 16 s, as on a board. The RTL is given the program over SPI."""
    if engine not in ENGINES:
        raise InputError(f"no engine {engine!r}; choose from {', '.join(ENGINES)}")
    signals, axes = for_hub(recording, choices, acc)
    part = Part(recording.start_s, signals | axes)
    ticks = ticks_in(part)
    if ticks < _WINDOW:
        raise InputError(f"{recording.name} is shorter than a window; give 16 s or more")
    settings, samples, *_ = hub_inputs(part, ticks, Units(None, g_per_unit(axes, acc_g)))
    tally, clocks = Tally(), Counter[str]()
    expected = golden.results(settings, samples)
    if engine == "rtl":
        found = replace(expected, **on_rtl(settings, samples, image=program.image())._asdict())
    else:
        found, spent = emulate(program, settings, samples, expected, tally)
        for address, count in spent.items():
            clocks[program.notes[address].function] += count
    own = {}
    for number, (ours, theirs) in enumerate(zip(found.reports, expected.reports, strict=False), 1):
        theirs.record.update({name: ours.record[name] for name in _OWN})
        own[recording.start_s + number * _WINDOW / spec.TICK_HZ] = [ours.record[n] for n in _OWN]
    compare(tally, found, expected)
    per_s = Counter({name: count * spec.TICK_HZ // ticks for name, count in clocks.items()})
    return Trial(own, list(tally.messages), per_s)
