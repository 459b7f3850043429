"""What the engine runs, and all that is needed to add a vital to it."""

from collections.abc import Callable
from functools import cache

from auricle.firmware import hub, monitor, own
from auricle.firmware.compiler import compile_program
from auricle.firmware.ecg.beats import Beats
from auricle.firmware.language import Array, State, Table, wrapping
from auricle.firmware.own import Own
from auricle.firmware.program import Program
from auricle.firmware.pulses.rhythm import Pulses
from auricle.spec.monitor import STEP_HZ

__all__ = [
    "STEP_HZ",
    "Array",
    "Beats",
    "Own",
    "Pulses",
    "State",
    "Table",
    "hub_program",
    "wrapping",
]


@cache
def hub_program(
    *,
    each_motion: Callable[[int, int, int], None] = own.each_motion,
    each_window: Callable[[], None] = own.each_window,
) -> Program:
    """With those functions of one's own, if any."""
    return compile_program(hub.main, {own.each_motion: each_motion, own.each_window: each_window})


@cache
def monitor_program() -> Program:
    return compile_program(monitor.main)


PROGRAMS: dict[str, Callable[[], Program]] = {"monitor": monitor_program, "hub": hub_program}
"""By the core that runs each."""
