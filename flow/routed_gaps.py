"""The gaps that the dead time leaves at an FPGA's pads, from the SDF file that nextpnr writes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from auricle.hdl.ppg_core.dead_time import INSTANCES
from auricle.spec.ppg_core.pins import PARTED_BY_DEAD_TIME

_ARC = re.compile(r"\(INSTANCE (\S+)\)|\((INTERCONNECT|IOPATH) (\S+) (\S+) \((\d+):\d+:(\d+)\)")
_IN_CHAIN = re.compile(rf"\.({'|'.join(INSTANCES)})\.chain")
# The pins of iCE40's cells, and of ECP5's.
_PAD_INPUTS, _RESET_PINS = ("D_OUT_0", "I"), ("SR", "LSR")


class _Path(NamedTuple):
    start: str
    least_ps: int
    most_ps: int
    delayed: bool = False


_Arcs = Mapping[str, list[_Path]]
"""The steps that end at each pin. None passes through a flip-flop."""


def gaps_ns(sdf: str, pads: Mapping[str, str]) -> dict[tuple[str, str], float]:
    """From one switch's latest opening to the other's earliest closing, for those in ``pads``.

    ``pads`` has the start of the name of each switch's pad. With no delay between two, the gap is
    minus infinity.
    """
    arcs = _read(sdf)

    def paths(switch: str) -> list[_Path]:
        (end,) = (p for p in arcs if _is_input_of(pads[switch], p))
        return list(_paths_to(end, arcs))

    gaps = {}
    for opens, closes in PARTED_BY_DEAD_TIME:
        if opens in pads and closes in pads:
            closing = [each for path in paths(closes) for each in _with_reset(path, arcs)]
            races_ps = (
                late.least_ps - early.most_ps
                for early in paths(opens)
                for late in closing
                if late.start == early.start and late.delayed and not early.delayed
            )
            gaps[opens, closes] = min(races_ps, default=-inf) / 1e3
    return gaps


def _read(sdf: str) -> _Arcs:
    arcs, cell = defaultdict(list), ""
    for instance, kind, start, end, least, most in _ARC.findall(sdf):
        if instance:
            cell = instance
        elif kind == "INTERCONNECT":
            arcs[end].append(_Path(start, int(least), int(most)))
        elif start != "CLK":
            delayed = bool(_IN_CHAIN.search(cell))
            arcs[f"{cell}/{end}"].append(_Path(f"{cell}/{start}", int(least), int(most), delayed))
    return dict(arcs)


def _is_input_of(pad: str, pin: str) -> bool:
    """Yosys also names the logic near a pad after it, but with a suffix."""
    return bool(re.fullmatch(rf"{pad}(\.buf)+0/({'|'.join(_PAD_INPUTS)})", pin))


def _paths_to(pin: str, arcs: _Arcs) -> Iterator[_Path]:
    """Each starts at a flip-flop's output."""
    if pin not in arcs:
        yield _Path(pin, 0, 0)
    for step in arcs.get(pin, ()):
        yield from (_joined(path, step) for path in _paths_to(step.start, arcs))


def _with_reset(path: _Path, arcs: _Arcs) -> Iterator[_Path]:
    """It, and each way to its flip-flop's reset pin. That is taken to act at once."""
    yield path
    cell = path.start.rpartition("/")[0]
    for pin in _RESET_PINS:
        yield from (_joined(first, path) for first in _paths_to(f"{cell}/{pin}", arcs))


def _joined(first: _Path, then: _Path) -> _Path:
    least_ps, most_ps = first.least_ps + then.least_ps, first.most_ps + then.most_ps
    return _Path(first.start, least_ps, most_ps, first.delayed or then.delayed)
