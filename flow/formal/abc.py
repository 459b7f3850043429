"""Verdicts from ABC, which this Yosys can reach only through its ``abc`` pass."""

import inspect
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from subprocess import TimeoutExpired

from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys

TIMEOUT_S = 300
# `ind` is only the step of an induction; the search before it is its base.
_PROVERS = ("bmc3 -F 6", "ind -F 4 -C 2000000", "pdr")
_SEARCHES = ("sim3 -F 4000 -W 4 -R 1", "bmc3")
# A flip-flop acts in each step in which its clock, an input like any other, is at its active level.
# That takes in every order of the clocks' edges, and more.
_CLOCKS_AS_INPUTS = "".join(
    f"module \\$_DFF_{sign}_ (input C, D, output Q); \\$_FF_ state (.D({test}C ? D : Q), .Q(Q)); "
    "endmodule\n"
    for sign, test in (("P", ""), ("N", "!"))
)
TO_AIGER = (
    "opt_clean; setundef -zero -init; dffunmap; async2sync; dffunmap; simplemap; "
    "techmap -map edges.v; techmap; setundef -undriven -zero -init; opt_merge; aigmap; "
    "opt_clean; write_aiger -zinit"
)


def to_aiger(folder: Path, script: str, arguments: str) -> None:
    """Run ``script``, and write the design that it leaves."""
    (folder / "edges.v").write_text(_CLOCKS_AS_INPUTS)
    yosys(f"{script}; {TO_AIGER} {arguments}", folder)


def verdict(
    folder: Path, name: str, reading: str, *, deep: bool = False, merge_twice: bool = False
) -> str:
    """``proved`` if no output of what ``reading`` loads is ever 1, ``reached`` or ``unknown``.

    Signals that induction shows to be equal are merged first, which often leaves nothing to do.
    The second merge finds more, but on some designs never ends. ``deep`` only looks for a way to
    a 1, which is the faster if that way is long. Each step has ``TIMEOUT_S``.
    """
    left, status = folder / f"{name}.left.aig", folder / f"{name}.status"
    merge = (
        "strash; orpos; scleanup; &get; &b; &dc2; &scorr -c -C 100000; &put"
        + "; scorr" * merge_twice
    )
    with suppress(TimeoutExpired):
        _run(folder, f"{reading}; {merge}; write_aiger {left.name}")
        if re.match(rb"aig \d+ \d+ 0 1 0\n0\n", left.read_bytes()):
            return "proved"
        engines = _SEARCHES if deep else _PROVERS
        for engine in ("iprove",) if left.read_bytes().split()[3] == b"0" else engines:
            _run(folder, f"read {left.name}; {engine}; write_status {status.name}")
            found = status.read_text().split()[0] if status.exists() else ""
            if found in ("snl_UNSAT", "snl_SAT"):
                return "reached" if found == "snl_SAT" else "proved"
    return "unknown"


class _UndecidedError(Exception):
    """Leaves a folder of the cache unfinished. Its arguments are the verdicts."""


def remembered(kind: str, inputs: Sequence[str], decide: Callable[[Path], list[str]]) -> list[str]:
    """The verdicts of ``decide``, from the cache if it has them.

    None is kept while one is ``unknown``: a faster or idler machine may yet settle it.
    """

    def build(folder: Path) -> None:
        verdicts = decide(folder)
        if "unknown" in verdicts:
            raise _UndecidedError(*verdicts)
        (folder / "verdicts").write_text(" ".join(verdicts))

    method = (YOSYS_VERSION, inspect.getsource(sys.modules[__name__]))
    try:
        return (cached(kind, [*method, *inputs], build) / "verdicts").read_text().split()
    except _UndecidedError as undecided:
        return list(undecided.args)


def _run(folder: Path, script: str) -> None:
    # The pass wants a design to work on, and one to read back.
    (folder / "check.abc").write_text(f"write_blif own.blif\n{script}\nread own.blif\n")
    (folder / "idle.v").write_text("module idle(input a, b, output c); assign c = a & b; endmodule")
    yosys("read_verilog idle.v; techmap; abc -script check.abc", folder, TIMEOUT_S)
