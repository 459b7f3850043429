"""A structural search for paths from a flip-flop on one clock to one on the other."""

import json
import re
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from auricle.flow.dead_time import without_delay
from auricle.flow.tools import cached_yosys
from auricle.flow.verilog import Design


class Crossing(NamedTuple):
    """Each end is a register or a memory. It is ``direct`` if no logic lies between them."""

    source: str
    sink: str
    direct: bool


class Declared(NamedTuple):
    """Patterns for both ends, and why such a path is safe."""

    source: str
    sink: str
    why: str
    direct: bool = False


_COMMON = (
    Declared(".*", r".*\.stage0", "Two flip-flops; several bits are Gray or sampled twice", True),
    Declared(r".*\.head_gray", r".*\.to_writer\.stage0", "The same, but with an enable"),
    Declared(r".*restart\..*", r".*restart\.stretch\..*", "A pulse of both edges cannot glitch"),
    Declared(r"bus_release\.stage1", r".*restart\.stretch\..*", "A reset, released in step there"),
    Declared(r".*\.(storage|ram)\[\]", r"(\w+\.)*_\d+_", "A dual-clock RAM's read"),
    Declared(r"\w+\.mailbox\.o__payload", ".*", "Still while its toggle crosses and returns"),
)
_BRIDGED = (
    *_COMMON,
    Declared(
        r"bridge\.port\.spi\.(data_next|late_in_address)",
        r"bridge\.hold.*\.stage0",
        "One rises a clock before the other falls, so their OR cannot glitch",
    ),
    Declared(r"bridge\.reply", r"bridge\.port\.target\..*", "Still from its toggle until the next"),
    Declared(r"bridge\.regs__.*", r"bridge\.port\.spi\.sending", "Held while SPI samples them"),
)
DECLARED = {
    "ptt_processor": (
        *_COMMON,
        Declared(
            r"spi\.core__(samples|threshold|repeat)",
            r"(core|spi\.mailbox)\..*",
            "They change only in reset",
        ),
        Declared(
            r"core\..*",
            r"spi\.port\.(spi\.sending|target\..*)",
            "Shown only once `done` has crossed",
        ),
        Declared(
            r"core\.(control\.)?done\S*|spi\.restart\.stretch\.stage1",
            r"spi\.finish\.stage0",
            "`done` can only fall during the reset, so their AND cannot glitch",
        ),
    ),
    "ppg_core": _BRIDGED,
    "ecg_digital": (
        *_COMMON,
        Declared(r"port\.regs__(?!irq).*", ".*", "They change only in reset"),
    ),
    "monitor": _BRIDGED,
    "hub": _BRIDGED,
}


def find(design: Design) -> list[Crossing]:
    script = (
        f"read_verilog design.v; hierarchy -top {design.name}; proc -norom; "
        "rename -wire -suffix @ t:$dff t:$adff; flatten; opt_expr; opt_clean; "
        "write_json design.json"
    )
    folder = cached_yosys("crossings", script, {"design.v": without_delay(design.verilog)})
    cells = json.loads((folder / "design.json").read_text())["modules"][design.name]["cells"]
    drivers = {bit: name for name, cell in cells.items() for bit in _bits(cell, "output")}

    def clock(name: str) -> object:
        pin = cells[name]["connections"].get("CLK", [None])[0]
        return pin if isinstance(pin, int) else None

    def label(name: str) -> str:
        memory = cells[name]["parameters"].get("MEMID")
        return memory.lstrip("\\") + "[]" if memory else name.partition("@")[0]

    @cache
    def sources(name: str) -> frozenset[str]:
        """The clocked cells behind this one's inputs. A memory is read from its write port."""
        cell = cells[name]
        inputs = {drivers[bit] for bit in _bits(cell, "input") if bit in drivers}
        if cell["type"].startswith("$memrd"):
            inputs |= {
                n for n, c in cells.items() if "memwr" in c["type"] and label(n) == label(name)
            }
        return frozenset().union(*({each} if clock(each) else sources(each) for each in inputs))

    found = set()
    for name in filter(clock, cells):
        nearest = {drivers.get(bit) for bit in _bits(cells[name], "input")}
        others = (source for source in sources(name) if clock(source) != clock(name))
        found |= {Crossing(label(source), label(name), source in nearest) for source in others}
    return sorted(found)


def _bits(cell: dict[str, Any], direction: str) -> list[int]:
    pins = (pin for pin, way in cell["port_directions"].items() if way == direction)
    return [bit for pin in pins for bit in cell["connections"][pin] if isinstance(bit, int)]


def undeclared(found: Iterable[Crossing], declared: Iterable[Declared]) -> list[Crossing]:
    rules = list(declared)
    return [
        path
        for path in found
        if not any(
            re.fullmatch(rule.source, path.source)
            and re.fullmatch(rule.sink, path.sink)
            and (path.direct or not rule.direct)
            for rule in rules
        )
    ]
