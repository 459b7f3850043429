"""C++ for a task, which computes only the arms that its multiplexers choose."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import or_

from auricle.sim.compiled.logic import Logic, Node, cone_of, ones
from auricle.sim.compiled.tasks import guard

Store = Callable[[Node], str]
"""Gives the statement that puts a node's value where it is wanted."""
Stores = list[tuple[Store, Node, Node | None]]
"""Each has its value, and the node that would leave everything as it is."""

# Of operations: with no more in its arms, a multiplexer is cheaper without a branch.
_MOST_WASTED = 6
_MOST_GUARDS = 2


def kind(width: int) -> str:
    """The type in which such a word is stored."""
    return "uint32_t" if width <= 32 else "uint64_t" if width <= 64 else "Wide"


def literal(value: int) -> str:
    high, low = divmod(value, 1 << 64)
    return f"(Wide({high:#x}ull) << 64 | {low:#x}ull)" if high else f"{low:#x}u"


def stored(node: Node) -> str:
    return f"s{node.number}"


def local(node: Node) -> str:
    return literal(node.detail) if node.op == "const" else f"v{node.number}"


def definition(node: Node) -> str:
    """The statement that computes a node from its arguments."""
    wide = kind(max(each.width for each in (node, *node.args)))
    args = [f"{wide}({local(arg)})" for arg in node.args]
    match node.op:
        case "state":
            value = stored(node)
        case "read":
            value = f"{stored(node.args[0])}[{args[1]}]"
        case "slice" | "place":
            value = f"{args[0]} {'>>' if node.op == 'slice' else '<<'} {node.detail}"
        case "not":
            value = f"{args[0]} ^ {literal(ones(node.width))}"
        case "parity":
            value = f"parity({args[0]})"
        case "extend":
            sign = literal(1 << node.args[0].width - 1)
            value = f"({args[0]} ^ {sign}) - {sign}"
        case "mux" if node.width == 1:
            value = "({0} & {1}) | (({0} ^ 1) & {2})".format(*args)
            if node.args[1].op == "const" and node.args[1].detail:
                value = "{0} | {2}".format(*args)
        case "mux":
            value = "{} ? {} : {}".format(*args)
        case "<<" | ">>":
            value = f"{args[1]} < 8 * sizeof({wide}) ? {args[0]} {node.op} {args[1]} : 0"
        case _:
            value = node.op.join(args)
    if node.op in ("slice", "extend", "+", "-", "*", "<<", ">>"):
        value = f"({value}) & {literal(ones(node.width))}"
    return f"const {kind(node.width)} {local(node)} = {value};"


class Body:
    """The statements of one task. Sets of nodes are numbers, with a bit for each.

    ``given`` nodes are read from where they are stored. ``listen`` gives the statement that goes
    with reading one on a branch, unless it is among ``always``: those that wake the task anyway.
    """

    def __init__(
        self, logic: Logic, given: set[Node], own: Iterable[Node], listen: Callable[[Node], str]
    ) -> None:
        self.always = set(own)
        self._logic, self._given, self._listen = logic, given, listen
        self._certain: dict[Node, int] = {}
        self._possible: dict[Node, int] = {}

    def write(self, stores: Stores, first: set[Node]) -> str:
        """``first`` are read before any store, since the stores change them."""
        return "\n".join(self._split(stores, first, 0, 0))

    def _split(self, stores: Stores, first: set[Node], done: int, depth: int) -> Iterator[str]:
        """Values that all rest on one condition get code for each case, most of which is short."""
        values = [value for _, value, _ in stores]
        self._study(values)
        may_split = depth < _MOST_GUARDS and all(idle is None for *_, idle in stores)
        word = guard(self._logic, values) if may_split else None
        if word and not _union(self._possible[value] for value in values) >> word.number & 1:
            word = None
        if word:
            needed = self._certain[word]
        else:
            changing = (self._possible[value] for _, value, idle in stores if value is not idle)
            needed = cone_of(first) & _union(changing)
        if not depth:
            self.always |= self._given.intersection(self._logic.among(needed))
        lines, done = self._compute_all(needed, done)
        yield from lines
        if not word:
            yield from self._store(stores, done, top=not depth)
            return
        yield f"switch ({local(word)}) {{"
        for case in range(1 << word.width):
            known = {node: node for node in self._given} | {word: self._logic.const(case)}
            mine = [
                (store, value, idle)
                for (store, _, idle), value in zip(
                    stores, self._logic.assuming(known, values), strict=True
                )
            ]
            yield from (f"case {case}: {{", *self._split(mine, first, done, depth + 1), "} break;")
        yield "default: __builtin_unreachable(); }"

    def _study(self, values: list[Node]) -> None:
        for node in self._logic.among(cone_of(values)):
            args = () if node in self._given else node.args
            itself = (node.op != "const") << node.number
            needs = [self._certain[arg] for arg in args]
            if args and node.op == "mux":
                needs = [needs[0], needs[1] & needs[2]]
            self._certain[node] = _union([itself, *needs])
            self._possible[node] = _union([itself, *(self._possible[arg] for arg in args)])

    def _store(self, stores: Stores, done: int, *, top: bool = False) -> Iterator[str]:
        """Values that are stored only on the same condition share a branch."""
        stores = [(store, value, idle) for store, value, idle in stores if value is not idle]
        branches: dict[Node, Stores] = defaultdict(list)
        for each in stores:
            if self._may_idle(*each[1:]):
                branches[each[1].args[0]].append(each)
        plain = [each for each in stores if not self._may_idle(*each[1:])]
        wanted = [*branches, *(value for _, value, _ in plain)]
        needed = _union(self._certain[node] for node in wanted if not done >> node.number & 1)
        if top:
            self.always |= self._given.intersection(self._logic.among(needed))
        lines, done = self._compute_all(needed, done)
        yield from lines
        yield from (store(value) for store, value, _ in plain)
        for condition, members in branches.items():
            yield from self._branch(condition, members, done)

    def _may_idle(self, value: Node, idle: Node | None) -> bool:
        if not idle or value.op != "mux" or value in self._given or not value.cone & idle.cone:
            return False
        return any(arm is idle or self._may_idle(arm, idle) for arm in value.args[1:])

    def _branch(self, condition: Node, members: Stores, done: int) -> Iterator[str]:
        for arm, opening in ((1, f"if ({local(condition)}) {{"), (2, "} else {")):
            yield opening
            yield from self._store([(to, mux.args[arm], idle) for to, mux, idle in members], done)
        yield "}"

    def _compute_all(self, needed: int, done: int) -> tuple[list[str], int]:
        """Returns the statements, and what is ``done`` after them."""
        lines = []
        for node in self._logic.among(needed & ~done):
            lines += self._compute(node, done)
            done |= self._possible[node] if self._is_cheap(node, done) else 1 << node.number
        return lines, done

    def _is_cheap(self, node: Node, done: int) -> bool:
        """Whether it is a multiplexer whose arms may as well both be computed."""
        if node.op != "mux" or node in self._given:
            return False
        missing = set(self._logic.among(self._possible[node] & ~done))
        return missing & self._given <= self.always and len(missing) <= _MOST_WASTED + 1

    def _compute(self, node: Node, done: int) -> list[str]:
        """All that it certainly needs is ``done``."""
        name = local(node)
        if done >> node.number & 1 or node.op == "write":
            return []
        if node in self._given:
            lines = [] if node in self.always else [self._listen(node)]
            return [*lines, f"const auto {name} = {stored(node)};"]
        if node.op != "mux":
            return [definition(node)]
        if self._is_cheap(node, done):
            arms = self._possible[node] & ~(1 << node.number)
            return [*self._compute_all(arms, done)[0], definition(node)]
        store = (lambda value: f"{name} = {local(value)};", node, None)
        return [f"{kind(node.width)} {name};", *self._branch(node.args[0], [store], done)]


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)
