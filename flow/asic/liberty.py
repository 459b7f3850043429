"""What mapping to cells and an estimate of their area and energy need from a Liberty file."""

import gzip
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from auricle.recordings.errors import reading_errors
from auricle.spec.errors import InputError

SLEW_NS = 0.2
MOST_INPUTS = 6
_STATEMENT = re.compile(r'(\w+)\s*(?::\s*("[^"]*"|[^;\n]*)|\(((?:"[^"]*"|[^)"])*)\)\s*(\{)?)|\}')
_POWER_UNIT = re.compile(r"([\d.]+) *([munpf]?)W")
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_NUMBER = re.compile(r"-?[\d.]+(?:[eE][-+]?\d+)?")
_GZIP = b"\x1f\x8b"
# sky130 does not mark its cells for power domains and for probing as `dont_use`.
_SPECIAL = re.compile("lpflow|probe")


@dataclass
class Group:
    """``span`` is its place in the library's text."""

    kind: str
    name: str
    values: dict[str, str] = field(default_factory=dict)
    groups: list["Group"] = field(default_factory=list)
    span: tuple[int, int] = (0, 0)

    def each(self, *kinds: str) -> Iterator["Group"]:
        return (group for group in self.groups if group.kind in kinds)

    def numbers(self, key: str) -> list[float]:
        return [float(number) for number in _NUMBER.findall(self.values.get(key, ""))]


class Library:
    """Its units must be the usual ones: picofarads, nanoseconds and volts, and so picojoules.

    The file may be compressed with gzip.
    """

    def __init__(self, path: Path) -> None:
        with reading_errors(path):
            data = path.read_bytes()
            data = gzip.decompress(data) if data.startswith(_GZIP) else data
        self.text = re.sub(r"/\*.*?\*/", "", data.decode("latin-1"), flags=re.S)
        top = _parse(self.text)
        self.cells = {cell.name: cell for cell in top.each("cell")}
        self._templates = {each.name: each for each in top.each("power_lut_template")}
        units = [
            top.values.get(key, "") for key in ("capacitive_load_unit", "time_unit", "voltage_unit")
        ]
        usual = re.fullmatch(r"1(\.0*)?,pf1ns1v", re.sub(r'[\s"]', "", "".join(units).lower()))
        if not (self.cells and usual and top.numbers("nom_voltage")):
            raise InputError(f"{path} is no whole Liberty file in pF, ns and V; give one that is")
        (self.supply_v,) = top.numbers("nom_voltage")
        unit = _POWER_UNIT.fullmatch(top.values.get("leakage_power_unit", ""))
        self._leakage_unit_w = float(unit[1]) * _PREFIXES[unit[2]] if unit else None
        self._default_leakage = top.numbers("default_cell_leakage_power")

    def usable(self) -> list[str]:
        """The cells that synthesis may choose from."""
        return [
            name
            for name, cell in self.cells.items()
            if cell.values.get("dont_use") != "true"
            and not _SPECIAL.search(name)
            and not any(cell.each("statetable"))
            and not any("three_state" in pin.values for pin in cell.each("pin"))
            and len(self.pins(name, "input")) <= MOST_INPUTS
        ]

    def text_with(self, cells: Collection[str]) -> str:
        """The library's text without its other cells."""
        cuts = [at for name, cell in self.cells.items() if name not in cells for at in cell.span]
        ends = [0, *cuts, len(self.text)]
        return "".join(self.text[a:b] for a, b in zip(ends[::2], ends[1::2], strict=True))

    def area(self, cell: str) -> float:
        return sum(self.cells[cell].numbers("area"))

    def leakage_w(self, cell: str) -> float | None:
        """The cell's own figure, or the mean of its states', or the library's default, or None."""
        group = self.cells[cell]
        states = [value for each in group.each("leakage_power") for value in each.numbers("value")]
        values = group.numbers("cell_leakage_power") or states or self._default_leakage
        if not values or self._leakage_unit_w is None:
            return None
        return self._leakage_unit_w * sum(values) / len(values)

    def nand2_area(self) -> float:
        """Of the smallest cell with two inputs and a name that says NAND."""
        areas = [
            self.area(name)
            for name in self.cells
            if re.search("(?i)na?n?d2", name) and not re.search("(?i)(?<!n)and2", name)
        ]
        if not areas:
            raise InputError("the library has no cell named like NAND2; give another")
        return min(areas)

    def pins(self, cell: str, direction: str) -> dict[str, Group]:
        pins = self.cells[cell].each("pin")
        return {pin.name: pin for pin in pins if pin.values.get("direction") == direction}

    def pin(self, cell: str, name: str) -> Group:
        return next(pin for pin in self.cells[cell].each("pin") if pin.name == name)

    def storage(self, cell: str) -> Group | None:
        """Its ``ff`` or ``latch`` group, if it has one."""
        return next(self.cells[cell].each("ff", "latch"), None)

    def clock_pin(self, cell: str) -> str | None:
        """Of a flip-flop, whichever edge it takes."""
        storage = self.storage(cell)
        return (storage.values.get("clocked_on", "").strip("()!' ") or None) if storage else None

    def toggle_pj(self, cell: str, pin: str, load_pf: float) -> float:
        """Inside the cell: half of a rise and a fall.

        It is the mean over the pin's conditions and over the inputs that can cause the toggle,
        but a flip-flop's output is taken to follow its clock, and not its reset.
        """
        powers = list(self.pin(cell, pin).each("internal_power"))
        clock = self.clock_pin(cell) or ""
        clocked = [power for power in powers if power.values.get("related_pin") == clock]
        by_rail = defaultdict[str | None, list[float]](list)
        for power in clocked or powers:
            # A table called `power` stands for both edges.
            by_rail[power.values.get("related_pg_pin")] += [
                sum(self._look_up(t, load_pf) / (1 + (t.kind != "power")) for t in power.groups)
            ]
        return float(sum(np.mean(each) for each in by_rail.values()))

    def _look_up(self, table: Group, load_pf: float) -> float:
        template, values = self._templates.get(table.name, table), np.array(table.numbers("values"))
        for axis in ("2", "1"):
            if index := table.numbers(f"index_{axis}") or template.numbers(f"index_{axis}"):
                at = load_pf if "capacitance" in template.values[f"variable_{axis}"] else SLEW_NS
                values = np.array(
                    [np.interp(at, index, row) for row in values.reshape(-1, len(index))]
                )
        return float(values[0])


def _parse(text: str) -> Group:
    """The ``library`` group, which is empty if the text has none that is whole."""
    stack = [Group("file", "")]
    for found in _STATEMENT.finditer(text):
        key, value, arguments, opens = found.groups()
        if opens:
            stack[-1].groups.append(Group(key, arguments.strip('" '), span=found.span()))
            stack.append(stack[-1].groups[-1])
        elif key:
            stack[-1].values[key] = (value or arguments or "").strip('" ')
        elif len(stack) > 1:
            closed = stack.pop()
            closed.span = closed.span[0], found.end()
    nothing = Group("library", "")
    return next(stack[0].each("library"), nothing) if len(stack) == 1 else nothing
