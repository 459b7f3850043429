"""A design as C++ that does only the work that an edge calls for.

Most of a core is idle in most clocks. So a task runs at its own edge alone, and only if it is
stale: if something has changed that it read when it last ran. What it reads on a branch wakes it
only if it took that branch, so a block that waits for a strobe does not hear the data beside it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby

from auricle.sim.compiled.logic import Node, cone_of, ones
from auricle.sim.compiled.netlist import EDGES, RESETTING, Netlist
from auricle.sim.compiled.sprint import Sprint
from auricle.sim.compiled.statements import Body, Stores, kind, literal, local, stored
from auricle.sim.compiled.tasks import SETTLING, Task, divide

_WORD = 64
# In a task's code, this stands for waking a node's readers, which are known only at the end.
_CHANGE = re.compile(r"CHANGE\((\d+), (.*?)\);")


def specialise(netlist: Netlist) -> str:
    """A struct ``EdgeByEdge``, with ``set_PIN()``, ``get_PIN()`` and ``step<edge>()``.

    A step leaves outputs that are flip-flops as they are after the edge, and others as before it.
    It sets ``outputs_moved`` if one of the former may have changed. ``leap(most)`` makes up to so
    many rising edges of the clock, of which only the first may change an output, and counts them.
    """
    return "\n".join(_Writer(netlist).lines()) + "\n"


class _Writer:
    """Each task has a bit in ``stale``, and in the ``listeners`` of what it read on a branch."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist, self._logic = netlist, netlist.logic
        self._tasks = dict(enumerate(divide(netlist)))
        self._kept = {node for n in self._at(SETTLING) for node in self._tasks[n].values}
        self._busy = [n for n in self._at(EDGES[0]) if self._tasks[n].fields]
        self._own = {node for index in self._busy for node in self._tasks[index].values}
        others = cone_of(netlist.initial) & ~cone_of(self._own)
        self._following = [
            n for n in self._at(SETTLING) if not cone_of(self._tasks[n].values) & others
        ]
        """They settle from the processor alone."""
        self._roms = netlist.memories - {each.state for each in netlist.updates}
        self._deferred: set[Node] = set()
        """State that waits in ``next``, since a later task of its edge may read it."""
        for edge in EDGES:
            read_later = 0
            for task in map(self._tasks.__getitem__, reversed(self._at(edge))):
                self._deferred |= {node for node in task.values if node.cone & read_later}
                read_later |= self._reads(task.values.values(), self._kept)
        self._shown = {
            node.args[0] if node.op == "slice" else node
            for node in netlist.outputs.values()
            if node not in self._kept
        }
        self._always: dict[Node, list[int]] = defaultdict(list)
        self._listened: dict[Node, set[int]] = defaultdict(set)
        self._bodies = {index: self._body(index, task) for index, task in self._tasks.items()}

    def _at(self, edge: str) -> list[int]:
        return [index for index, task in self._tasks.items() if task.edge == edge]

    def _reads(self, values: Iterable[Node], given: set[Node]) -> int:
        reached = set(values)
        for node in reversed(list(self._logic.among(cone_of(reached)))):
            if node in reached and node not in given:
                reached.update(node.args)
        return sum(1 << node.number for node in reached)

    def _body(self, index: int, task: Task) -> str:
        def listen(node: Node) -> str:
            self._listened[node].add(index // _WORD)
            return f"listeners{node.number}_{index // _WORD} |= {1 << index % _WORD:#x}ull;"

        given, settles = {*self._netlist.initial, *self._kept}, task.edge == SETTLING
        if settles:
            given -= task.values.keys()
        reads = given.intersection(self._logic.among(self._reads(task.values.values(), given)))
        own = reads & task.values.keys() - self._netlist.memories if task.edge in EDGES else set()
        if settles and any(reads <= other.values.keys() for other in self._tasks.values()):
            own = reads - self._netlist.memories
        body = Body(self._logic, given, own | self._roms, listen)
        stores: Stores = [
            (partial(self._store, task, target), value, None if settles else target)
            for target, value in task.values.items()
        ]
        changed_in_place = task.values.keys() - self._deferred if task.edge in EDGES else set()
        text = body.write(stores, changed_in_place & own)
        for node in body.always:
            self._always[node].append(index)
        return text

    def _store(self, task: Task, target: Node, value: Node) -> str:
        if value.op == "write":
            return f"next{target.number}.queue({', '.join(map(local, value.args))});"
        change = f"CHANGE({target.number}, {local(value)});"
        if target in self._deferred:
            return f"next{target.number} = {local(value)};" + change * (task.edge == RESETTING)
        return change

    def _commits(self, nodes: Iterable[Node]) -> str:
        return "".join(
            f"\nif (next{node.number}.commit({stored(node)})) "
            f"{{ {self._wake_readers(node)} {self._wake_listeners(node)} }}"
            if node in self._netlist.memories
            else f"\nCHANGE({node.number}, next{node.number});"
            for node in sorted(nodes, key=lambda node: node.number)
        )

    def _changes(self, code: str, *, often: bool) -> str:
        """``code`` with its changes spelt out.

        Whether a busy word changes is hard to predict. So if they come ``often``, the differences
        are gathered without a branch, for each set of readers, who are woken at the end.
        """
        differences: dict[str, str] = {}

        def spell(found: re.Match[str]) -> str:
            node, value = self._logic.nodes[int(found[1])], found[2]
            now, readers, listeners = (
                stored(node),
                self._wake_readers(node),
                self._wake_listeners(node),
            )
            if not often or node.width > _WORD:
                return f"if ({now} != {value}) {{ {now} = {value}; {readers} {listeners} }}"
            difference = differences.setdefault(readers, f"difference{len(differences)}")
            anyone = " | ".join(f"listeners{node.number}_{n}" for n in self._listened[node])
            heard = f"if (RARELY({anyone}) && {now} != {value}) {{ {listeners} }}" * bool(anyone)
            return f"{heard} {difference} |= {now} ^ {value}; {now} = {value};"

        code = _CHANGE.sub(spell, code)
        return "\n".join(
            [
                *(f"uint64_t {name} = 0;" for name in differences.values()),
                code,
                *(f"if ({name}) {{ {readers} }}" for readers, name in differences.items()),
            ]
        )

    def _wake_readers(self, node: Node) -> str:
        marks = (f"stale{word} |= {mask:#x}ull;" for word, mask in _masks(self._always[node]))
        return " ".join(marks) + " outputs_moved = true;" * (node in self._shown)

    def _wake_listeners(self, node: Node) -> str:
        names = {word: f"listeners{node.number}_{word}" for word in sorted(self._listened[node])}
        return " ".join(f"stale{word} |= {name}; {name} = 0;" for word, name in names.items())

    def lines(self) -> Iterator[str]:
        yield "struct EdgeByEdge {"
        yield from self._storage()
        yield from self._methods()
        yield from self._sprint()
        yield from self._steps()
        yield "};"

    def _storage(self) -> Iterator[str]:
        yield from (f"uint64_t stale{word} = {mask:#x}ull;" for word, mask in _masks(self._tasks))
        yield "bool outputs_moved = true;"
        initial, memories = self._netlist.initial, self._netlist.memories
        for node in self._logic.among(sum(1 << n.number for n in {*self._kept, *initial})):
            name, each = stored(node), kind(node.width)
            yield from (f"uint64_t listeners{node.number}_{n} = 0;" for n in self._listened[node])
            if node in memories:
                yield f"Write<{each}> next{node.number};"
            else:
                following = f", next{node.number} = {name}" * (node in self._deferred)
                yield f"{each} {name} = {literal(initial.get(node, [0])[0])}{following};"
        for node, words in initial.items():
            if node in memories:
                contents = ", ".join(map(literal, words)) * any(words)
                yield f"{kind(node.width)} {stored(node)}[{len(words)}] = {{{contents}}};"

    def _methods(self) -> Iterator[str]:
        for pin, node in self._netlist.inputs.items():
            change = self._changes(f"CHANGE({node.number}, to);", often=False)
            yield f"void set_{pin}({kind(node.width)} to) {{ {change} }}"
        for pin, node in self._netlist.outputs.items():
            value = literal(node.detail) if node.op == "const" else stored(node)
            if node.op == "slice" and node not in self._kept:
                value = f"{stored(node.args[0])} >> {node.detail} & {literal(ones(node.width))}"
            yield f"{kind(node.width)} get_{pin}() const {{ return {value}; }}"
        for index, task in self._tasks.items():
            inline = "NEVER_INLINE" if task.edge == RESETTING else "ALWAYS_INLINE"
            waiting = self._deferred & task.values.keys()
            at_once = self._netlist.memories & task.values.keys() - waiting
            for name, code in (
                ("compute", self._bodies[index] + self._commits(at_once)),
                ("commit", self._commits(waiting if task.edge in EDGES else ())),
            ):
                spelt = self._changes(code, often=False)
                yield f"{inline} void {name}{index}() {{\n{spelt}\n}}"

    def _sprint(self) -> Iterator[str]:
        yield "NEVER_INLINE int64_t sprint(int64_t most) {"
        for index in self._busy:
            strobes = [node for n in self._following for node in self._tasks[n].values]
            given = {*self._netlist.initial, *self._kept}
            sprint = Sprint(self._netlist, self._tasks[index], given, strobes)
            yield self._changes("\n".join(sprint.lines()), often=True)
            for memory in self._own & self._netlist.memories:
                yield f"{self._wake_readers(memory)} {self._wake_listeners(memory)}"
            yield "return most - left;"
        yield "return 0; }"

    def _is_heard(self) -> str:
        """Whether any other task would be woken by a change of the processor's registers."""
        inner = {*self._busy, *self._following}
        if any({*self._always[node]} - inner or node in self._shown for node in self._own):
            return "true"
        masks = dict(_masks(inner))
        return (
            " | ".join(
                f"(listeners{node.number}_{word} & ~{masks.get(word, 0):#x}ull)"
                for node in sorted(self._own, key=lambda node: node.number)
                for word in sorted(self._listened[node])
            )
            or "false"
        )

    def _steps(self) -> Iterator[str]:
        unclocked = self._at(SETTLING) + self._at(RESETTING)
        yield "NEVER_INLINE void settle() { for (;;) {"
        for word, mask in _masks(unclocked):
            yield f"if (const uint64_t left = stale{word} & {mask:#x}ull) {{"
            yield f"stale{word} ^= left & -left; switch (__builtin_ctzll(left)) {{"
            for index in (index for index in unclocked if index // _WORD == word):
                yield f"case {index % _WORD}: compute{index}(); continue;"
            yield "default: __builtin_unreachable(); }}"
        yield "return; }}"
        for edge in EDGES:
            indices = [index for index in self._at(edge) if index not in self._busy]
            yield f"NEVER_INLINE void at_{edge}() {{"
            yield f"const bool busy = {_any_stale(self._busy)};"
            for word, mask in _masks(indices):
                yield f"const uint64_t due{word} = stale{word} & {mask:#x}ull;"
                yield f"stale{word} ^= due{word};"
            yield from _each_due("due", indices, "compute{index}();")
            waiting = (n for n in indices if self._deferred & self._tasks[n].values.keys())
            yield "if (busy) compute_busy();" * (edge == EDGES[0])
            yield from _each_due("due", waiting, "commit{index}();")
            yield "}"
        yield from self._step(unclocked)

    def _step(self, unclocked: list[int]) -> Iterator[str]:
        """The processor, and what settles from it alone, are spared the search for what is due."""
        following, busy = self._following, _any_stale(self._busy)
        yield "ALWAYS_INLINE void compute_busy() { if (!sprint(1)) compute_alone(); }"
        yield f"NEVER_INLINE void compute_alone() {{ {_if_stale(self._busy)} }}"
        yield "template <Edge edge> ALWAYS_INLINE void step() {"
        yield f"if (edge == CLK_RISE) {{ {_if_stale(following)} }}"
        yield f"if ({_any_stale(unclocked)}) settle();"
        for edge in EDGES:
            others = _any_stale(index for index in self._at(edge) if index not in self._busy)
            yield f"if (edge == {edge.upper()}) {{ if ({others}) at_{edge}();"
            yield f"else if ({_any_stale(self._busy)}) compute_busy();" * (edge == EDGES[0]) + "}"
        yield "}"
        others = _any_stale(index for index in self._at(EDGES[0]) if index not in self._busy)
        yield "ALWAYS_INLINE int64_t leap(int64_t most) {"
        yield f"{_if_stale(following)} if ({_any_stale(unclocked)}) settle();"
        yield f"if ({others}) return at_{EDGES[0]}(), 1;"
        yield f"if (!({busy})) return most;"
        yield f"if (const int64_t made = sprint({self._is_heard()} ? 1 : most)) return made;"
        yield "return compute_alone(), 1; }"


def _if_stale(indices: Iterable[int]) -> str:
    return " ".join(
        f"if ({_any_stale([n])}) {{ stale{n // _WORD} ^= {1 << n % _WORD:#x}ull; compute{n}(); }}"
        for n in indices
    )


def _masks(indices: Iterable[int]) -> Iterable[tuple[int, int]]:
    masks: dict[int, int] = defaultdict(int)
    for index in indices:
        masks[index // _WORD] |= 1 << index % _WORD
    return masks.items()


def _any_stale(indices: Iterable[int]) -> str:
    return " | ".join(f"(stale{word} & {mask:#x}ull)" for word, mask in _masks(indices)) or "false"


def _each_due(flags: str, indices: Iterable[int], action: str) -> Iterator[str]:
    """A jump to each task that is due, in their order."""
    for word, batch in groupby(indices, lambda index: index // _WORD):
        together = list(batch)
        ((_, mask),) = _masks(together)
        yield f"for (uint64_t left = {flags}{word} & {mask:#x}ull; left; left &= left - 1)"
        yield "switch (__builtin_ctzll(left)) {"
        for index in together:
            yield f"case {index % _WORD}:"
            yield action.format(index=index, word=word, bit=1 << index % _WORD) + " break;"
        yield "default: __builtin_unreachable(); }"
