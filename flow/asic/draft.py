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
_MADE_UP = re.compile(r"(^|\.)_\d+_$|\$")


def number(cell: Cell, parameter: str) -> int:
    """Undefined bits count as 0."""
    return int(cell["parameters"][parameter].replace("x", "0"), 2)


class Draft:
    """It changes ``module`` in place."""

    def __init__(self, module: dict[str, Any]) -> None:
        self.cells: dict[str, Cell] = module["cells"]
        self._ports, self._names = module["ports"], module["netnames"]
        bits = chain.from_iterable(net["bits"] for net in self._names.values())
        self._unused = count(1 + max(bit for bit in bits if isinstance(bit, int)))
        # The last name of a net wins.
        names = sorted(self._names.items(), key=lambda n: (REGISTER in n[1]["attributes"], n[0]))
        self._registers: dict[Bit, str] = {bit: name for name, net in names for bit in net["bits"]}

    def register_of(self, flip_flops: Cell) -> str:
        """With its instance's path."""
        return self._registers[flip_flops["connections"]["Q"][0]]

    def net(self, name: str = "") -> Bit:
        bit = next(self._unused)
        if name:
            self._names[self._unique(name)] = {"bits": [bit], "attributes": {}}
        return bit

    def name_register(self, name: str, bits: Sequence[Bit]) -> None:
        name = self._unique(name)
        self._names[name] = {"bits": list(bits), "attributes": {REGISTER: 1}}
        self._registers |= dict.fromkeys(bits, name)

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

    def drop_aliases(self) -> None:
        """Flattening leaves a net with a name from each instance. Keep the most telling."""
        named = {bit for port in self._ports.values() for bit in port["bits"]}

        def rank(name: str) -> tuple[bool, int, int]:
            net = self._names[name]
            return REGISTER not in net["attributes"], -len(net["bits"]), len(name)

        used = {
            bit
            for cell in self.cells.values()
            for bits in cell["connections"].values()
            for bit in bits
            if isinstance(bit, int)
        }
        for name in sorted(self._names.keys() - self._ports.keys(), key=lambda n: (rank(n), n)):
            net = self._names.pop(name)
            bits, is_register = set(net["bits"]), REGISTER in net["attributes"]
            if (is_register and bits & used) or (bits <= used and not bits & named):
                named |= bits
                made_up = _MADE_UP.search(name) and not is_register
                self._names[f"${name}" if made_up else name] = net

    def _test(self, kind: str, *operands: Sequence[Bit]) -> Bit:
        pins, answer = dict(zip("AB", operands, strict=False)), self.net()
        shapes = {f"{pin}_WIDTH": len(bits) for pin, bits in pins.items()}
        shapes |= {f"{pin}_SIGNED": 0 for pin in pins}
        self.add(kind, {**pins, "Y": [answer]}, "", Y_WIDTH=1, **shapes)
        return answer

    def _unique(self, name: str) -> str:
        names = chain([name], (f"{name}_{n}" for n in count(2)))
        return next(each for each in names if each not in self._names and each not in self.cells)
