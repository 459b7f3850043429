"""A flat netlist of a library's cells, with its area, leakage and energy."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from auricle.flow.asic.liberty import Library
from auricle.spec.arrays import Bools, Floats, Ints

CONSTANTS = 2
"""Nets 0 and 1 carry those values."""


class Cell(NamedTuple):
    """``pins`` gives each pin's net. It lies in the instance ``path`` of ``module``.

    ``register`` is the name in that module of what a flip-flop or a latch holds a bit of.
    """

    kind: str
    pins: Mapping[str, int]
    path: str = ""
    module: str = ""
    register: str = ""


class Kind(NamedTuple):
    """The cells of one kind: their places in the netlist, and the nets on each of their pins."""

    places: Ints
    pins: dict[str, Ints]


@dataclass(frozen=True, kw_only=True)
class Netlist:
    """Nets are numbered from 0 to ``nets``, and each port lists its own, lowest bit first.

    ``dataclasses.replace`` can put another ``library`` of the same cells in.
    """

    name: str
    inputs: Mapping[str, Sequence[int]]
    outputs: Mapping[str, Sequence[int]]
    cells: Sequence[Cell]
    nets: int
    library: Library

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        places = defaultdict(list)
        for place, cell in enumerate(self.cells):
            places[cell.kind].append(place)
        return {
            kind: Kind(
                np.array(each),
                {
                    pin: np.array([self.cells[place].pins[pin] for place in each])
                    for pin in self.cells[each[0]].pins
                },
            )
            for kind, each in places.items()
        }

    def within(self, path: str) -> Bools:
        """Which cells lie in that instance, at any depth."""
        return np.array([f"{cell.path}.".startswith(f"{path}.") for cell in self.cells], bool)

    def part(self, path: str) -> "Netlist":
        """That instance's cells alone, on the same nets and with no ports."""
        cells = [cell for cell, kept in zip(self.cells, self.within(path), strict=True) if kept]
        return replace(self, inputs={}, outputs={}, cells=cells)

    @property
    def area(self) -> float:
        return sum(len(each.places) * self.library.area(kind) for kind, each in self.kinds.items())

    def leakage_w(self) -> Floats | None:
        """Of each cell, at the library's supply. None if the library lacks a figure."""
        leakage_w = np.zeros(len(self.cells))
        for kind, (places, _) in self.kinds.items():
            if (each_w := self.library.leakage_w(kind)) is None:
                return None
            leakage_w[places] = each_w
        return leakage_w

    def energy_pj(self, toggles: Ints | Floats) -> Floats:
        """Of each cell, from each net's ``toggles``: within it, and in charging its own pins."""
        library, load_pf = self.library, np.zeros(self.nets)
        pins = [
            (kind, places, name, nets, sum(library.pin(kind, name).numbers("capacitance")))
            for kind, (places, nets_by_pin) in self.kinds.items()
            for name, nets in nets_by_pin.items()
        ]
        for *_, nets, own_pf in pins:
            np.add.at(load_pf, nets, own_pf)
        energy_pj = np.zeros(len(self.cells))
        for kind, places, name, nets, own_pf in pins:
            loads_pf, which = np.unique(load_pf[nets].round(4), return_inverse=True)
            inside_pj = np.array([library.toggle_pj(kind, name, each) for each in loads_pf])
            charging_pj = own_pf * library.supply_v**2 / 2
            energy_pj[places] += toggles[nets] * (inside_pj[which] + charging_pj)
        return energy_pj

    @property
    def verilog(self) -> str:
        """One module of the library's cells, with nets ``n<number>`` and cells ``c<place>``."""

        def net(number: int) -> str:
            return f"n{number}" if number >= CONSTANTS else f"1'b{number}"

        lines = [f"module {self.name}({', '.join([*self.inputs, *self.outputs])});"]
        lines += (f"wire n{number};" for number in range(CONSTANTS, self.nets))
        for direction, ports in (("input", self.inputs), ("output", self.outputs)):
            for port, nets in ports.items():
                wide = len(nets) > 1
                lines += [f"{direction} {f'[{len(nets) - 1}:0] ' * wide}{port};"]
                for index, number in enumerate(nets):
                    ends = port + f"[{index}]" * wide, net(number)
                    to, source = ends if direction == "output" else ends[::-1]
                    lines += [f"assign {to} = {source};"]
        for index, cell in enumerate(self.cells):
            pins = (f".{pin}({net(number)})" for pin, number in cell.pins.items())
            lines += [f"{cell.kind} c{index}({', '.join(pins)});"]
        return "\n".join([*lines, "endmodule\n"])
