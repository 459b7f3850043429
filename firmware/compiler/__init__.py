"""From Python functions to the engine's instructions."""

from collections.abc import Callable, Mapping
from typing import Any

from auricle.firmware.compiler.linker import link
from auricle.firmware.compiler.routine import Routine, Storage
from auricle.firmware.compiler.statements import Statements
from auricle.firmware.program import Program

Function = Callable[..., Any]


def compile_program(
    main: Callable[[], object], replacing: Mapping[Function, Function] | None = None
) -> Program:
    """A program that clears the RAM, sets first values, and runs ``main`` for ever.

    A call to a function in ``replacing`` goes to its replacement.
    """
    storage, routines, wanted = Storage(), dict[Any, Routine](), list[Any]([main])
    for function in wanted:
        routines[function] = Statements(function, storage, replacing or {}).compiled()
        wanted += [each for each in routines[function].callees if each not in wanted]
    return link(routines, storage)
