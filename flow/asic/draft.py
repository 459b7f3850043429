"""A module of word-wide cells, in Yosys's JSON, while it is being changed."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain, count
from typing import Any

Bit = int | str
"""A net's number, or "0" or "1"."""
Cell = dict[str, Any]

REGISTER = "register"
"""The attribute of each name that the RTL gave to flip-flops."""
MADE_UP = re.compile(r"(^|\.)_\d+_$")
"""A name that Yosys gave to a net as it wrote the Verilog."""
_OUTPUTS = ("Q", "Y", "data", "r_data")


def number(cell: Cell, parameter: str) -> int:
    """Undefined bits count as 0."""
    return int(cell["parameters"][parameter].replace("x", "0"), 2)


def first_unused_net(module: dict[str, Any]) -> int:
    bits = chain.from_iterable(net["bits"] for net in module["netnames"].values())
    return 1 + max(bit for bit in bits if isinstance(bit, int))


class Draft:
    """It changes ``module`` in place."""

    def __init__(self, module: dict[str, Any]) -> None:
        self.cells: dict[str, Cell] = module["cells"]
        self._ports, self._names = module["ports"], module["netnames"]
        self._unused = count(first_unused_net(module))
        # The last name of a net wins.
        names = sorted(self._names.items(), key=lambda n: (REGISTER in n[1]["attributes"], n[0]))
        self._registers: dict[Bit, str] = {bit: name for name, net in names for bit in net["bits"]}

    def register_of(self, flip_flops: Cell) -> str:
        """With its instance's path."""
        return self._registers[flip_flops["connections"]["Q"][0]]

    def has_name(self, net: str) -> bool:
        return net in self._names

    def net(self, name: str = "") -> Bit:
        bit = next(self._unused)
        if name:
            self._names[self._unique(name)] = {"bits": [bit], "attributes": {}}
        return bit

    def add(
        self, kind: str, pins: Mapping[str, Sequence[Bit]], name: str = "", **parameters: object
    ) -> Cell:
        cell = {
            "type": kind,
            "parameters": {
                key: f"{value:032b}" if isinstance(value, int) else value
                for key, value in parameters.items()
            },
            "connections": {pin: list(bits) for pin, bits in pins.items()},
        }
        self.cells[self._unique(name) if name else f"$added{next(self._unused)}"] = cell
        return cell

    def inverse(self, bit: Bit) -> Bit:
        return self._test("$logic_not", [bit])

    def both(self, first: Bit, second: Bit) -> Bit:
        return self._test("$and", [first], [second])

    def any_of(self, bits: Sequence[Bit]) -> Bit:
        distinct = list(dict.fromkeys(bits))
        return distinct[0] if len(distinct) == 1 else self._test("$reduce_or", distinct)

    def differ(self, first: Sequence[Bit], second: Sequence[Bit]) -> Bit:
        return self._test("$ne", first, second)

    def rename_nets(self) -> None:
        """Leave one wire for each cell's output, with the shortest of the names that it had.

        A linter takes a wire that several cells drive for a loop or a clash. So flip-flops that are
        only part of a register or a port drive a wire of their own, which is then copied to it.
        """
        names = {
            tuple(self._names[name]["bits"]): name
            for name in sorted(self._names, key=lambda name: (len(name), name), reverse=True)
            if not MADE_UP.search(name) and "$" not in name
        }
        kept = {port: self._ports[port]["bits"] for port in self._ports}
        for cell in list(self.cells.values()):
            if bits := cell["connections"].get("Q"):
                name = self.register_of(cell)
                kept[name] = self._names[name]["bits"]
                if any(wire != bits and set(wire) & set(bits) for wire in kept.values()):
                    part = cell["connections"]["Q"] = [self.net() for _ in bits]
                    self.add("$buf", {"A": part, "Y": bits}, WIDTH=len(bits))
                    names[tuple(part)] = self._unique(f"{name}_from_{kept[name].index(bits[0])}")
        named = set(chain.from_iterable(kept.values()))
        pins = (pin for cell in self.cells.values() for pin in cell["connections"].items())
        for _, bits in sorted(pins, key=lambda pin: (pin[0] not in _OUTPUTS, -len(pin[1]))):
            if bits and named.isdisjoint(bits) and all(isinstance(bit, int) for bit in bits):
                named |= set(bits)
                kept[names.get(tuple(bits), f"$net{bits[0]}")] = bits
        before = self._names.copy()
        self._names.clear()
        self._names |= {name: before.get(name, {"bits": bits}) for name, bits in kept.items()}

    def _test(self, kind: str, *operands: Sequence[Bit]) -> Bit:
        pins, answer = dict(zip("AB", operands, strict=False)), self.net()
        shapes = {f"{pin}_WIDTH": len(bits) for pin, bits in pins.items()}
        shapes |= {f"{pin}_SIGNED": 0 for pin in pins}
        self.add(kind, {**pins, "Y": [answer]}, "", Y_WIDTH=1, **shapes)
        return answer

    def _unique(self, name: str) -> str:
        names = chain([name], (f"{name}_{n}" for n in count(2)))
        return next(each for each in names if each not in self._names and each not in self.cells)
