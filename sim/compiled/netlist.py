"""A flat design from Yosys's JSON: its state, and the logic that gives the next."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from typing import Any

from auricle.sim.compiled.logic import Logic, Node, ones
from auricle.spec.errors import ToolError

Bits = Sequence[int | str]
"""Lowest first. Each is a net's number, or "0", "1" or "x"."""
Cell = dict[str, Any]

EDGES = ("clk_rise", "clk_fall", "sck_rise", "sck_fall")
RESETTING = "resetting"
"""The edge of an asynchronous reset, which acts at any time."""
_FLIP_FLOPS = ("$dff", "$adff")
_ARITHMETIC = {"$add": "+", "$sub": "-", "$mul": "*", "$xor": "^"}
_ORDERS = {"$lt": "<", "$le": "<=", "$gt": ">", "$ge": ">="}
_SHIFTS = {"$shl": "<<", "$shr": ">>"}
_FEWEST_IN_TABLE, _MOST_TABLE_BITS = 24, 8


@dataclass(frozen=True)
class Update:
    """At ``edge``, ``state`` takes ``value``. Where that is the state itself, nothing happens."""

    state: Node
    value: Node
    edge: str
    instance: str


class Netlist:
    """``initial`` has the words of each memory, and the one word of each other piece of state."""

    def __init__(self, module: dict[str, Any]) -> None:
        self.logic = Logic()
        self.inputs: dict[str, Node] = {}
        self.initial: dict[Node, list[int]] = {}
        self.memories: set[Node] = set()
        self.updates: list[Update] = []
        self._module = module
        self._drivers: dict[int | str, tuple[Node, int]] = {}
        cells, ports = module["cells"], module["ports"]
        for name, port in ports.items():
            if port["direction"] == "input":
                self.inputs[name] = self._add_state(port["bits"], 0)
        states = self._add_states(cells)
        self._add_logic(cells, states)
        for name, state in states.items():
            self._add_updates(name, cells[name], state)
        self.outputs = {
            name: self.word(port["bits"]) for name, port in ports.items() if name not in self.inputs
        }

    def word(self, bits: Bits) -> Node:
        """Undefined bits are 0."""
        logic, at, parts = self.logic, 0, []
        while at < len(bits):
            end = at + 1
            if bits[at] in self._drivers:
                node, low = self._drivers[bits[at]]
                while end < len(bits) and self._drivers.get(bits[end]) == (node, low + end - at):
                    end += 1
                width = end - at
                while end < len(bits) and bits[end] == bits[end - 1]:
                    end += 1
                part = logic.extend(logic.slice(node, low, width), width, end - at)
                parts.append(logic.place(part, at))
            at = end
        fixed = sum(1 << place for place, bit in enumerate(bits) if bit == "1")
        return reduce(logic.either, parts, logic.const(fixed))

    def _drive(self, bits: Bits, node: Node) -> None:
        self._drivers |= {bit: (node, place) for place, bit in enumerate(bits)}

    def _add_state(self, bits: Bits, value: int) -> Node:
        state = self.logic.state(len(bits))
        self._drive(bits, state)
        self.initial[state] = [value]
        return state

    def _add_states(self, cells: dict[str, Cell]) -> dict[str, Node]:
        set_at_first = {
            bit
            for net in self._module["netnames"].values()
            for bit, value in zip(
                net["bits"], net["attributes"].get("init", "")[::-1], strict=False
            )
            if value == "1"
        }
        states = {}
        for name, cell in cells.items():
            if cell["type"] in _FLIP_FLOPS:
                bits = cell["connections"]["Q"]
                value = sum(1 << place for place, bit in enumerate(bits) if bit in set_at_first)
                states[name] = self._add_state(bits, value)
            elif cell["type"] == "$mem_v2":
                width, size = _number(cell, "WIDTH"), _number(cell, "SIZE")
                if _number(cell, "RD_CLK_ENABLE") or _number(cell, "OFFSET"):
                    raise ToolError(f"replay cannot follow the memory {name}")
                states[name] = memory = self.logic.state(width)
                contents = _number(cell, "INIT")
                depth = 1 << (size - 1).bit_length()
                self.initial[memory] = [contents >> n * width & ones(width) for n in range(depth)]
                self.memories.add(memory)
        return states

    def _add_logic(self, cells: dict[str, Cell], states: dict[str, Node]) -> None:
        """Each piece is a cell or a memory's read port, with the nets that it reads and drives."""
        pieces: list[tuple[str, Bits, Bits]] = []
        for name, cell in cells.items():
            pins = cell["connections"]
            if cell["type"] == "$mem_v2":
                pieces += [(name, at, word) for at, word in _ports(cell, "RD", "ADDR", "DATA")]
            elif name not in states:
                inputs = [bit for pin, bits in pins.items() if pin != "Y" for bit in bits]
                pieces.append((name, inputs, pins.get("Y", [])))
        makers = {bit: index for index, (*_, driven) in enumerate(pieces) for bit in driven}
        needs = {
            index: sorted({makers[bit] for bit in read if bit in makers})
            for index, (_, read, _) in enumerate(pieces)
        }
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError:
            raise ToolError(
                "the design does not settle in one pass; remove its combinational feedback"
            ) from None
        for name, read, driven in map(pieces.__getitem__, order):
            if memory := states.get(name):
                node = self.logic.node("read", memory.width, memory, self._address(memory, read))
            else:
                node = self._cell(cells[name])
            self._drive(driven, node)

    def _address(self, memory: Node, bits: Bits) -> Node:
        return self.word(bits[: len(self.initial[memory]).bit_length() - 1])

    def _cell(self, cell: Cell) -> Node:
        logic, kind, pins = self.logic, cell["type"], cell["connections"]
        if kind in ("$mux", "$pmux"):
            return self._choice(pins)
        width = len(pins.get("Y", []))
        signed = _number(cell, "A_SIGNED") and (kind in _SHIFTS or _number(cell, "B_SIGNED", "1"))
        own = [pins[pin] for pin in "AB" if pin in pins]

        def operands(bits: int) -> Iterator[Node]:
            for each in own:
                yield self.word([*each, *each[-1:] * (bits - len(each)) * signed][:bits])

        widest = max(map(len, own), default=0)
        match kind:
            case "$not":
                return logic.invert(next(operands(width)), width)
            case "$neg":
                return logic.node("-", width, logic.const(0), *operands(width))
            case "$and" | "$or":
                return reduce(logic.both if kind == "$and" else logic.either, operands(width))
            case "$eq" | "$ne":
                same = logic.equal(*operands(widest))
                return same if kind == "$eq" else logic.invert(same)
            case "$reduce_or" | "$reduce_bool":
                return self._any(pins["A"])
            case "$logic_not":
                return logic.invert(self._any(pins["A"]))
            case "$logic_and" | "$logic_or":
                join = logic.both if kind == "$logic_and" else logic.either
                return reduce(join, map(self._any, own))
            case "$reduce_and":
                return logic.equal(next(operands(widest)), logic.const(ones(widest)))
            case "$reduce_xor":
                return logic.node("parity", 1, *operands(widest))
            case _ if kind in _ARITHMETIC:
                return logic.node(_ARITHMETIC[kind], width, *operands(width))
            case _ if kind in _SHIFTS:
                word = next(operands(max(width, len(pins["A"]))))
                return logic.node(_SHIFTS[kind], width, word, self.word(pins["B"]))
            case _ if kind in _ORDERS:
                # With their signs flipped, signed numbers compare as unsigned ones.
                sign = logic.const(1 << widest - 1)
                sides = (
                    logic.node("^", widest, x, sign) if signed else x for x in operands(widest)
                )
                return logic.order(_ORDERS[kind], *sides)
        raise ToolError(f"replay cannot follow a cell of the type {kind}")

    def _choice(self, pins: dict[str, Bits]) -> Node:
        """An arm that is wholly undefined is left out."""
        width = len(pins["Y"])
        chosen = None if set(pins["A"]) == {"x"} else self.word(pins["A"])
        for place, bit in reversed(list(enumerate(pins["S"]))):
            arm = pins["B"][place * width :][:width]
            if set(arm) != {"x"}:
                word = self.word(arm)
                chosen = self.logic.mux(self.word([bit]), word, chosen) if chosen else word
        return self._as_table(chosen, pins["S"]) if chosen else self.logic.const(0)

    def _as_table(self, chosen: Node, selects: Bits) -> Node:
        """A choice among many constants by one short word is a look-up."""
        logic, conditions = self.logic, (self.word([bit]) for bit in selects)
        words = [each.args[0] for each in conditions if each.op == "=="]
        if len(words) < _FEWEST_IN_TABLE or words[0].width > _MOST_TABLE_BITS:
            return chosen
        cases = ({words[0]: logic.const(each)} for each in range(1 << words[0].width))
        values = [logic.assuming(case, [chosen])[0] for case in cases]
        if any(value.op != "const" for value in values):
            return chosen
        table = logic.state(chosen.width)
        self.initial[table] = [value.detail for value in values]
        self.memories.add(table)
        return logic.node("read", chosen.width, table, words[0])

    def _any(self, bits: Bits) -> Node:
        """Bits that come from different places stay apart, so that not all need be computed."""
        runs: dict[Node | None, list[int | str]] = {}
        for bit in dict.fromkeys(bits):
            runs.setdefault(self._drivers.get(bit, (None,))[0], []).append(bit)
        found = (self.logic.any(self.word(run)) for run in runs.values())
        return reduce(self.logic.either, found, self.logic.const(0))

    def _add_updates(self, name: str, cell: Cell, state: Node) -> None:
        logic, pins = self.logic, cell["connections"]
        instance = ".".join(re.findall(r"([^.\\]+)\.", name))
        if state in self.memories:
            if _number(cell, "WR_PORTS") > 1:
                raise ToolError(f"replay takes one write port to a memory, and {name} has more")
            for clock, address, word, mask in _ports(cell, "WR", "CLK", "ADDR", "DATA", "EN"):
                parts = self._address(state, address), self.word(word), self.word(mask)
                value = logic.mux(self._any(mask), logic.node("write", state.width, *parts), state)
                edge = self._edge(name, clock, _number(cell, "WR_CLK_POLARITY"))
                self.updates.append(Update(state, value, edge, instance))
            return
        value = self.word(pins["D"])
        if "ARST" in pins:
            level = logic.const(_number(cell, "ARST_POLARITY"))
            reset = logic.equal(self.word(pins["ARST"]), level)
            forced = logic.mux(reset, logic.const(_number(cell, "ARST_VALUE")), state)
            self.updates.append(Update(state, forced, RESETTING, str(reset.number)))
            value = logic.mux(reset, state, value)
        edge = self._edge(name, pins["CLK"], _number(cell, "CLK_POLARITY"))
        self.updates.append(Update(state, value, edge, instance))

    def _edge(self, name: str, clock: Bits, rising: int) -> str:
        for pin in ("clk", "sck"):
            if self.word(clock) is self.inputs.get(pin):
                return f"{pin}_{'rise' if rising else 'fall'}"
        raise ToolError(f"replay takes only the clocks clk and sck, and {name} has another")


def _number(cell: Cell, parameter: str, default: str = "0") -> int:
    return int("0" + cell["parameters"].get(parameter, default).strip().replace("x", "0"), 2)


def _ports(cell: Cell, side: str, *pins: str) -> Iterator[Any]:
    """Those pins of each of a memory's ports on one side."""
    count = _number(cell, f"{side}_PORTS")
    whole = [cell["connections"][f"{side}_{pin}"] for pin in pins]
    for port in range(count):
        yield [bits[port * len(bits) // count :][: len(bits) // count] for bits in whole]
