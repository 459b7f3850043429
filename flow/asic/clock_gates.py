"""A tree of gates on each clock, so that an edge reaches only the flip-flops that it will change.

Each register has a gate, and each instance has one in front of all those inside it. A core at rest
therefore clocks only its outermost gate, its synchronisers and the low bits of its counters.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from auricle.flow.asic.draft import Bit, Cell, Draft, number

_LEAST_LOADS = 3  # A gate takes a little more energy than one flip-flop.
_RESTLESS_BITS = 3
_FLIP_FLOPS = ("$dff", "$dffe", "$adff", "$adffe")


@dataclass(frozen=True)
class _Load:
    """Clock pins that need an edge only when ``wanted`` is high. A gate's pin has a size of 1."""

    name: str
    wanted: Bit
    pins: Sequence[tuple[Cell, str]]
    size: int = 1


def add_clock_gates(draft: Draft, core: str) -> None:
    """``core`` begins the names of the gate's module and the RAM's."""
    drivers = {bit: cell for cell in draft.cells.values() for bit in _pin(cell, "Y")}
    trees: dict[tuple[Bit, int], _Tree] = {}

    def tree(clock: Bit, rising: int) -> _Tree:
        return trees.setdefault((clock, rising), _Tree(draft, f"{core}_clock_gate", clock, rising))

    for name, cell in list(draft.cells.items()):
        if cell["type"] == f"{core}_ram":
            for side in "wr":
                (clock,), (enable,) = _pin(cell, f"{side}_clk"), _pin(cell, f"{side}_en")
                tree(clock, 1).add_port(_Load(name, enable, [(cell, f"{side}_clk")]))
        elif cell["type"] in _FLIP_FLOPS:
            own = tree(_pin(cell, "CLK")[0], number(cell, "CLK_POLARITY"))
            if cell["type"] == "$adff" and _counts(cell, drivers):
                own.add_counter(cell)
            elif _enable(cell) or _may_be_compared(draft, cell):
                own.add_register(cell)
    for each in trees.values():
        each.build()


class _Tree:
    """The gates on one edge of one clock."""

    def __init__(self, draft: Draft, gate: str, clock: Bit, rising: int) -> None:
        self._draft, self._gate_module, self._clock, self._rising = draft, gate, clock, rising
        self._sharing: dict[object, list[Cell]] = defaultdict(list)
        self._ports: list[_Load] = []
        self._counters: list[Cell] = []

    def add_port(self, port: _Load) -> None:
        if port.wanted != "1":
            self._ports.append(port)

    def add_register(self, cell: Cell) -> None:
        """Those of an instance that have the same enable share a gate."""
        name = self._draft.register_of(cell)
        enable = _enable(cell)
        self._sharing[(_instance(name), enable) if enable else name].append(cell)

    def add_counter(self, cell: Cell) -> None:
        """It changes in every clock, and would hold open every gate in front of it."""
        self._counters.append(cell)

    def build(self) -> None:
        loads, small = list(self._ports), defaultdict[str, list[_Load]](list)
        for cells in self._sharing.values():
            load = self._load(cells)
            if load.size < _LEAST_LOADS:
                small[_instance(load.name)].append(load)
            else:
                loads.append(self._gate(load.name, [load]))
                for cell in cells:
                    _drop_enable(cell)
        for instance, each in small.items():
            loads += self._shared(f"{instance}.flags".lstrip("."), each)
        outermost = self._within([], loads)
        for cell in self._counters:
            if number(cell, "WIDTH") >= _RESTLESS_BITS + _LEAST_LOADS:
                high = self._load([_split(self._draft, cell, _RESTLESS_BITS)])
                outermost.append(self._gate(high.name, [high]))
        if outermost:
            _drive(outermost, self._clock if self._rising else self._draft.inverse(self._clock))

    def _load(self, cells: Sequence[Cell]) -> _Load:
        draft, reasons = self._draft, []
        if enable := _enable(cells[0]):
            bit, level = enable
            reasons.append(bit if level else draft.inverse(bit))
        now, coming = ([bit for cell in cells for bit in _pin(cell, pin)] for pin in "QD")
        if all(_may_be_compared(draft, cell) for cell in cells):
            reasons.append(draft.differ(coming, now))
        wanted = draft.both(*reasons) if len(reasons) > 1 else reasons[0]
        pins = [(cell, "CLK") for cell in cells]
        return _Load(draft.register_of(cells[0]), wanted, pins, len(now))

    def _within(self, path: list[str], loads: Sequence[_Load]) -> list[_Load]:
        """What the instance at ``path`` shows its parent of these loads."""

        def inner(load: _Load) -> list[str]:
            return load.name.split(".")[:-1][len(path) : len(path) + 1]

        shown: list[_Load] = []
        for step, each in groupby(sorted(loads, key=inner), inner):
            group = list(each)
            shown += self._within(path + step, group) if step else group
        return self._shared(".".join([*path, "all"]), shown)

    def _shared(self, name: str, loads: list[_Load]) -> list[_Load]:
        worth_it = sum(load.size for load in loads) >= _LEAST_LOADS
        return [self._gate(name, loads)] if worth_it else loads

    def _gate(self, name: str, loads: Sequence[_Load]) -> _Load:
        draft, name = self._draft, re.sub(r"\$\w*", "", name)
        wanted, gated = draft.any_of([load.wanted for load in loads]), draft.net(f"{name}_clk")
        _drive(loads, gated)
        pins: dict[str, list[Bit]] = {
            "enable": [wanted],
            "test_enable": ["0"],
            "gated_clk": [gated],
        }
        return _Load(name, wanted, [(draft.add(self._gate_module, pins, f"{name}_gate"), "clk")])


def _drive(loads: Sequence[_Load], clock: Bit) -> None:
    for load in loads:
        for cell, pin in load.pins:
            cell["connections"][pin] = [clock]
            if cell["type"] in _FLIP_FLOPS:
                cell["parameters"]["CLK_POLARITY"] = "1"


def _may_be_compared(draft: Draft, cell: Cell) -> bool:
    """Not if it wakes up undefined or may be metastable, which would then reach a clock."""
    in_synchroniser = draft.has_name(f"{_instance(draft.register_of(cell))}.stage0")
    return bool(_pin(cell, "ARST")) and not in_synchroniser


def _instance(name: str) -> str:
    return name.rpartition(".")[0]


def _pin(cell: Cell, name: str) -> list[Bit]:
    bits: list[Bit] = cell["connections"].get(name, [])
    return bits


def _enable(cell: Cell) -> tuple[Bit, int] | None:
    """Its net and its active level."""
    return (_pin(cell, "EN")[0], number(cell, "EN_POLARITY")) if _pin(cell, "EN") else None


def _drop_enable(cell: Cell) -> None:
    if _enable(cell):
        cell["type"] = cell["type"].removesuffix("e")
        del cell["connections"]["EN"], cell["parameters"]["EN_POLARITY"]


def _counts(cell: Cell, drivers: dict[Bit, Cell]) -> bool:
    """Whether one of the values that it may take is its own, plus or less a constant."""

    def choices(bit: Bit) -> Iterator[Cell]:
        if (source := drivers.get(bit)) and source["type"] in ("$mux", "$pmux"):
            place, width = _pin(source, "Y").index(bit), number(source, "WIDTH")
            for arm in (_pin(source, "A") + _pin(source, "B"))[place::width]:
                yield from choices(arm)
        elif source:
            yield source

    return any(
        source["type"] in ("$add", "$sub")
        and _pin(source, "A")[0] == _pin(cell, "Q")[0]
        and all(isinstance(bit, str) for bit in _pin(source, "B"))
        for source in choices(_pin(cell, "D")[0])
    )


def _split(draft: Draft, cell: Cell, low_bits: int) -> Cell:
    """Leave ``cell`` with its low bits, and return a new one with the others."""
    pins, parameters = cell["connections"], cell["parameters"]
    width, reset = number(cell, "WIDTH"), parameters["ARST_VALUE"]
    high = {"WIDTH": width - low_bits, "ARST_VALUE": reset[:-low_bits]}
    high_pins = pins | {pin: pins[pin][low_bits:] for pin in "DQ"}
    added = draft.add(cell["type"], high_pins, **parameters | high)
    pins |= {pin: pins[pin][:low_bits] for pin in "DQ"}
    parameters |= {"WIDTH": f"{low_bits:b}", "ARST_VALUE": reset[-low_bits:]}
    return added
