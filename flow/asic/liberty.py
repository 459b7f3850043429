"""What an estimate of area and energy needs from a Liberty file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from auricle.recordings.errors import reading_errors
from auricle.spec.errors import InputError

SLEW_NS = 0.2
_STATEMENT = re.compile(r'(\w+)\s*(?::\s*("[^"]*"|[^;\n]*)|\(((?:"[^"]*"|[^)"])*)\)\s*(\{)?)|\}')
_POWER_UNIT = re.compile(r"([\d.]+) *([munpf]?)W")
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_NUMBER = re.compile(r"-?[\d.]+(?:[eE][-+]?\d+)?")


@dataclass
class Group:
    kind: str
    name: str
    values: dict[str, str] = field(default_factory=dict)
    groups: list["Group"] = field(default_factory=list)

    def each(self, *kinds: str) -> Iterator["Group"]:
        return (group for group in self.groups if group.kind in kinds)

    def numbers(self, key: str) -> list[float]:
        return [float(number) for number in _NUMBER.findall(self.values.get(key, ""))]


class Library:
    """Its units must be the usual ones: picofarads, nanoseconds and volts, and so picojoules."""

    def __init__(self, path: Path) -> None:
        with reading_errors(path):
            self.text = path.read_bytes().decode("latin-1")
        stack = [Group("file", "")]
        for found in _STATEMENT.finditer(re.sub(r"/\*.*?\*/", "", self.text, flags=re.S)):
            key, value, arguments, opens = found.groups()
            if opens:
                stack[-1].groups.append(Group(key, arguments.strip('" ')))
                stack.append(stack[-1].groups[-1])
            elif key:
                stack[-1].values[key] = (value or arguments or "").strip('" ')
            elif len(stack) > 1:
                stack.pop()
        top = next(stack[0].each("library"), Group("library", ""))
        self.cells = {cell.name: cell for cell in top.each("cell")}
        self._templates = {each.name: each for each in top.each("power_lut_template")}
        units = [
            top.values.get(key, "") for key in ("capacitive_load_unit", "time_unit", "voltage_unit")
        ]
        usual = re.fullmatch(r"1(\.0*)?,pf1ns1v", re.sub(r'[\s"]', "", "".join(units).lower()))
        if len(stack) > 1 or not (self.cells and usual and top.numbers("nom_voltage")):
            raise InputError(f"{path} is no whole Liberty file in pF, ns and V; give one that is")
        (self.supply_v,) = top.numbers("nom_voltage")
        unit = _POWER_UNIT.fullmatch(top.values.get("leakage_power_unit", ""))
        self._leakage_unit_w = float(unit[1]) * _PREFIXES[unit[2]] if unit else None
        self._default_leakage = top.numbers("default_cell_leakage_power")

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

    def flip_flop_outputs(self, cell: str) -> list[str]:
        """The names of its output pins; none if it is no flip-flop."""
        group = self.cells[cell]
        pins = group.each("pin") if any(group.each("ff")) else ()
        return [pin.name for pin in pins if pin.values.get("direction") == "output"]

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

    def latch(self) -> tuple[str, str, str, str]:
        """The smallest that is open on a high enable: its name, enable, input and output."""
        for cell in sorted(self.cells.values(), key=lambda cell: self.area(cell.name)):
            pins = {pin.name: pin.values.get("function") for pin in cell.each("pin")}
            for latch in cell.each("latch"):
                inputs = latch.values.get("enable", ""), latch.values.get("data_in", "")
                state = latch.name.split(",")[0].strip('" ')
                if len(pins) == 3 and set(inputs) <= pins.keys() and state in pins.values():
                    return cell.name, *inputs, next(name for name in pins if name not in inputs)
        raise InputError("the library has no plain latch to gate clocks with; give another")

    def pin(self, cell: str, name: str) -> Group:
        return next(pin for pin in self.cells[cell].each("pin") if pin.name == name)

    def toggle_pj(self, pin: Group, load_pf: float) -> float:
        """Inside the cell: the mean of rising and falling, and of whichever input causes it."""
        tables = [t for power in pin.each("internal_power") for t in power.groups]
        return float(np.mean([self._look_up(table, load_pf) for table in tables] or 0))

    def _look_up(self, table: Group, load_pf: float) -> float:
        template, values = self._templates.get(table.name, table), np.array(table.numbers("values"))
        for axis in ("2", "1"):
            if index := table.numbers(f"index_{axis}") or template.numbers(f"index_{axis}"):
                at = load_pf if "capacitance" in template.values[f"variable_{axis}"] else SLEW_NS
                values = np.array(
                    [np.interp(at, index, row) for row in values.reshape(-1, len(index))]
                )
        return float(values[0])
