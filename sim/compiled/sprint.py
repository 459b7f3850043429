"""C++ in which a processor runs on for as many clocks as it needs no other task, and wakes none.

Its one-bit registers together are its phase. Each phase and instruction has code of its own, in
which most logic falls away, and which jumps straight to the next. So the RTL comes to run as an
interpreter of its instructions would, with nothing known of them beforehand.
"""

from collections.abc import Iterator, Sequence
from functools import partial, reduce

from auricle.sim.compiled.logic import Node, cone_of, ones
from auricle.sim.compiled.netlist import RESETTING, Netlist
from auricle.sim.compiled.statements import Body, Stores, kind, local, stored
from auricle.sim.compiled.tasks import Task

Values = tuple[Node, ...]


class Sprint:
    """``strobes`` are the values that others read of the task, of which it leaves all at 0.

    It writes to locals, and ends with a ``CHANGE`` of each register.
    """

    def __init__(
        self, netlist: Netlist, task: Task, given: set[Node], strobes: Sequence[Node]
    ) -> None:
        self._logic, self._fields, self._memories = netlist.logic, task.fields, netlist.memories
        self._flags = [each for each in task.values if each.width == 1]
        self._words = [each for each in task.values if each.width > 1]
        self._given = given - {*strobes}
        self._first = sum(netlist.initial[flag][0] << at for at, flag in enumerate(self._flags))
        # Each of these is a multiplexer between the register and its value in reset.
        forced = (u for u in netlist.updates if u.edge == RESETTING and u.state in task.values)
        self._running = {
            each.value.args[0]: self._logic.const(int(each.value.args[1] is each.state))
            for each in forced
        }
        disturbs = reduce(self._logic.either, map(self._logic.any, strobes), self._logic.const(0))
        self._wanted = [disturbs, *(task.values[each] for each in (*self._flags, *self._words))]
        self._labels: dict[tuple[Values, int | None], int] = {}
        self._tables: dict[int, list[int | None]] = {}

    def lines(self) -> Iterator[str]:
        """The body of a function that makes ``most`` clocks or fewer, and returns how many."""
        waiting = [self._first]
        for phase in waiting:
            self._tables[phase] = [self._label(phase, code) for code in range(self._codes)]
            reached = {self._phase_after(values) for values, _ in self._labels}
            waiting += sorted(each for each in reached - {*waiting} if each is not None)

        registers = [each for each in self._words if each not in self._memories]
        resets = (self._logic.equal(*each) for each in self._running.items())
        yield self._leaving_unless(
            reduce(self._logic.both, resets, self._logic.const(1)), "return 0;"
        )
        yield "int64_t left = most;"
        yield f"uint32_t phase = {_packed([stored(flag) for flag in self._flags])};"
        yield from (f"{kind(each.width)} end{each.number};" for each in registers)
        yield "{"
        yield from (f"auto {stored(each)} = this->{stored(each)};" for each in registers)
        for phase, labels in self._tables.items():
            targets = ", ".join("&&out" if each is None else f"&&code{each}" for each in labels)
            yield f"static void *const phase{phase}[] = {{{targets}}};"
        yield "any_phase: switch (phase) {"
        yield from (f"case {phase}: {self._jump(phase)}" for phase in self._tables)
        yield "default: goto out; }"
        for (values, code), label in self._labels.items():
            yield from (f"code{label}: {{", *self._clock(values, code), "}")
        yield "out:"
        yield from (f"end{each.number} = {stored(each)};" for each in registers)
        yield "}"
        yield "if (left == most) return 0;"
        yield from (f"CHANGE({each.number}, end{each.number});" for each in registers)
        for at, flag in enumerate(self._flags):
            yield f"CHANGE({flag.number}, (phase >> {at} & 1));"

    @property
    def _codes(self) -> int:
        return 1 << sum(field.width for field in self._fields)

    def _label(self, phase: int, code: int) -> int | None:
        """None where it would always wake another. Instructions that act alike share one."""
        logic, word = self._logic, self._fields[0].args[0]
        known = {node: node for node in self._given} | self._running
        known |= {flag: logic.const(phase >> at & 1) for at, flag in enumerate(self._flags)}
        mask = bits = low = 0
        for field in self._fields:
            mask |= ones(field.width) << field.detail
            bits |= (code >> low & ones(field.width)) << field.detail
            low += field.width
        for node in logic.among(cone_of(self._wanted)):
            is_part = node.op == "slice" and node.args[0] is word
            if is_part and not ones(node.width) << node.detail & ~mask:
                known[node] = logic.const(bits >> node.detail & ones(node.width))
        values = tuple(logic.assuming(known, self._wanted))
        if values[0] is logic.const(1):
            return None
        stays = dict(zip(self._words, values[1 + len(self._flags) :], strict=True))[word] is word
        return self._labels.setdefault((values, code if stays else None), len(self._labels))

    def _phase_after(self, values: Values) -> int | None:
        """None if that depends on more than the phase and the instruction."""
        flags = values[1:][: len(self._flags)]
        if any(flag.op != "const" for flag in flags):
            return None
        return sum(flag.detail << at for at, flag in enumerate(flags))

    def _clock(self, values: Values, code: int | None) -> Iterator[str]:
        """With a ``code``, the instruction stays for the next clock."""
        logic, flags = self._logic, values[1:][: len(self._flags)]
        yield self._leaving_unless(logic.invert(values[0]), "goto out;")
        written = [each for each in self._words if each in self._memories]
        yield from (f"Write<{kind(each.width)}> write{each.number};" for each in written)
        phase = reduce(logic.either, map(logic.place, flags, range(len(flags))), logic.const(0))
        stores: Stores = [(lambda value: f"phase = {local(value)};", phase, None)]
        stores += [
            (partial(_store, target), value, target)
            for target, value in zip(self._words, values[1 + len(flags) :], strict=True)
        ]
        yield f"{{ {self._body().write(stores, {*self._words} - self._memories)} }}"
        yield from (f"write{each.number}.put({stored(each)});" for each in written)
        yield "if (RARELY(!--left)) goto out;"
        if (following := self._phase_after(values)) is None:
            yield "goto any_phase;"
        elif code is None:
            yield self._jump(following)
        else:
            label = self._tables[following][code]
            yield "goto out;" if label is None else f"goto code{label};"

    def _jump(self, phase: int) -> str:
        code, low = [], 0
        for field in self._fields:
            code += [f"({stored(field.args[0])} >> {field.detail} & {ones(field.width)}) << {low}"]
            low += field.width
        return f"goto *phase{phase}[{' | '.join(code)}];"

    def _leaving_unless(self, condition: Node, leave: str) -> str:
        stores: Stores = [(lambda value: f"if (!{local(value)}) {leave}", condition, None)]
        return f"{{ {self._body().write(stores, set())} }}"

    def _body(self) -> Body:
        """It listens to nothing, since the task stays stale."""
        return Body(self._logic, self._given, self._given, lambda node: "")


def _store(target: Node, value: Node) -> str:
    if value.op == "write":
        return f"write{target.number}.queue({', '.join(map(local, value.args))});"
    return f"{stored(target)} = {local(value)};"


def _packed(bits: Sequence[str]) -> str:
    return " | ".join(f"{bit} << {at}" for at, bit in enumerate(bits)) or "0"
