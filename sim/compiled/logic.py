"""Logic as a graph of unsigned words, in which equal expressions are one node."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from auricle.spec.errors import ToolError

MOST_BITS = 128
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_FOLDED = {"&": operator.and_, "|": operator.or_, "^": operator.xor, "+": operator.add}


@dataclass(frozen=True, eq=False)
class Node:
    """``op`` applied to ``args``, and cut to ``width`` bits. A node's number is above theirs.

    ``op`` is one of C's binary operators, or else

    - ``const``, whose value is ``detail``;
    - ``state``, which is an input, a register or a whole memory;
    - ``slice`` from bit ``detail`` on, and ``place``, which moves its word up to that bit;
    - ``not``, ``parity``, and ``extend``, which repeats the sign;
    - ``mux`` of a condition, the value if it holds and the value if not;
    - ``read`` of a memory and an address, and ``write`` of an address, a word and a mask.
    """

    number: int
    op: str
    width: int
    args: tuple["Node", ...]
    detail: int
    cone: int
    """A bit for this node and for each that it may depend on."""
    chance: float
    """That it is not 0, if all state were random."""


def ones(width: int) -> int:
    return (1 << width) - 1


class Logic:
    """Makes nodes, in their simplest form."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._known: dict[tuple[object, ...], Node] = {}

    def node(self, op: str, width: int, *args: Node, detail: int = 0) -> Node:
        if width > MOST_BITS:
            raise ToolError(f"replay takes words of up to {MOST_BITS} bits; split one of {width}")
        key = op, width, args, detail
        if key not in self._known:
            number = len(self.nodes)
            cone = 1 << number | cone_of(args)
            self._known[key] = Node(number, op, width, args, detail, cone, _chance(op, args))
            self.nodes.append(self._known[key])
        return self._known[key]

    def among(self, bits: int) -> Iterator[Node]:
        """The nodes that have those bits, each after its arguments."""
        while bits:
            lowest = bits & -bits
            yield self.nodes[lowest.bit_length() - 1]
            bits ^= lowest

    def state(self, width: int) -> Node:
        return self.node("state", width, detail=len(self.nodes))

    def const(self, value: int) -> Node:
        return self.node("const", max(value.bit_length(), 1), detail=value)

    def slice(self, word: Node, low: int, width: int) -> Node:
        width = min(width, word.width - low)
        if width <= 0:
            return self.const(0)
        if word.op == "const":
            return self.const(word.detail >> low & ones(width))
        return word if width == word.width else self.node("slice", width, word, detail=low)

    def place(self, word: Node, low: int) -> Node:
        if word.op == "const":
            return self.const(word.detail << low)
        return self.node("place", word.width + low, word, detail=low) if low else word

    def extend(self, word: Node, own_width: int, width: int) -> Node:
        """As a signed number of ``own_width`` bits. A narrower node has no sign to repeat."""
        if not word.width == own_width < width:
            return word
        if word.op == "const":
            return self.const(word.detail | (word.detail > 0) * (ones(width) ^ ones(own_width)))
        return self.node("extend", width, word)

    def invert(self, word: Node, width: int = 1) -> Node:
        if word.op == "const":
            return self.const(word.detail ^ ones(width))
        if word.op == "not" and word.width == width:
            return word.args[0]
        return self.node("not", width, word)

    def either(self, one: Node, other: Node) -> Node:
        if one.width == other.width == 1:
            first, second = sorted((one, other), key=lambda each: -each.chance)
            return self.mux(first, self.const(1), second)
        if self.const(0) in (one, other):
            return other if one is self.const(0) else one
        return self.node("|", max(one.width, other.width), one, other)

    def both(self, one: Node, other: Node) -> Node:
        """Of two bits the rarer is asked first, so that the other is seldom needed."""
        if one.width == other.width == 1:
            first, second = sorted((one, other), key=lambda each: each.chance)
            return self.mux(first, second, self.const(0))
        if self.const(0) in (one, other):
            return self.const(0)
        return self.node("&", min(one.width, other.width), one, other)

    def any(self, word: Node) -> Node:
        if word.width == 1:
            return word
        if word.op == "const":
            return self.const(1)
        if word.op == "extend":
            return self.any(word.args[0])
        if word.op == "mux" and "const" in (word.args[1].op, word.args[2].op):
            return self.mux(word.args[0], *map(self.any, word.args[1:]))
        return self.node("!=", 1, word, self.const(0))

    def equal(self, one: Node, other: Node) -> Node:
        if one.op == other.op == "const":
            return self.const(int(one is other))
        if one.width == other.width == 1 and other.op == "const":
            return one if other.detail else self.invert(one)
        return self.node("==", 1, one, other)

    def order(self, op: str, one: Node, other: Node) -> Node:
        if one.op == other.op == "const":
            return self.const(int(_ORDERS[op](one.detail, other.detail)))
        return self.node(op, 1, one, other)

    def mux(self, condition: Node, then: Node, otherwise: Node) -> Node:
        if condition.op == "const":
            return then if condition.detail else otherwise
        if condition.op == "not":
            return self.mux(condition.args[0], otherwise, then)
        if then is otherwise:
            return then
        width = max(then.width, otherwise.width)
        if width == 1 and then.op == otherwise.op == "const":
            return condition if then.detail else self.invert(condition)
        return self.node("mux", width, condition, then, otherwise)

    def assuming(self, known: dict[Node, Node], wanted: list[Node]) -> list[Node]:
        """The ``wanted`` nodes, with each of ``known`` replaced by its value."""
        now = dict(known)
        for node in self.among(cone_of(wanted)):
            if node not in now:
                args = tuple(now[arg] for arg in node.args)
                now[node] = node if args == node.args else self._remade(node, args)
        return [now[node] for node in wanted]

    def _remade(self, node: Node, args: tuple[Node, ...]) -> Node:
        if node.op in _FOLDED and all(arg.op == "const" for arg in args):
            return self.const(_FOLDED[node.op](*(arg.detail for arg in args)) & ones(node.width))
        match node.op:
            case "mux":
                return self.mux(*args)
            case "==":
                return self.equal(*args)
            case "!=":
                return self.any(args[0])
            case "|":
                return self.either(*args)
            case "&":
                return self.both(*args)
            case "not":
                return self.invert(args[0], node.width)
            case "slice":
                return self.slice(args[0], node.detail, node.width)
            case "place":
                return self.place(args[0], node.detail)
            case "extend":
                return self.extend(args[0], node.args[0].width, node.width)
            case op if op in _ORDERS:
                return self.order(op, *args)
        return self.node(node.op, node.width, *args)


def cone_of(nodes: Iterable[Node]) -> int:
    cone = 0
    for node in nodes:
        cone |= node.cone
    return cone


def _chance(op: str, args: tuple[Node, ...]) -> float:
    if op == "mux":
        condition, *arms = args
        then, otherwise = (bool(arm.detail) if arm.op == "const" else arm.chance for arm in arms)
        return condition.chance * then + (1 - condition.chance) * otherwise
    if op in ("==", "!="):
        same = 0.5 ** max(arg.width for arg in args)
        return same if op == "==" else 1 - same
    return 1 - args[0].chance if op == "not" else 0.5
