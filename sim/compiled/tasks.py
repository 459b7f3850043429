"""Dividing a design into tasks, each of which runs only when something that it read has changed.

The flip-flops of one instance and edge make a task. So does logic that several tasks share: its
values are kept, so that a busy bus wakes only its decoder, and not everything behind that.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import and_

from auricle.sim.compiled.logic import Logic, Node, cone_of
from auricle.sim.compiled.netlist import EDGES, RESETTING, Netlist

SETTLING = "settling"
"""The edge of the tasks that compute kept values."""
_WIRING = ("const", "state", "slice", "place", "not")
_OFTEN = 0.05
_FEWEST_GUARDED = 3
_MOST_PORT_REGISTERS = 8
# Of operations: what a shared word may cost in repeats before it is kept.
_MOST_REPEATED = 20_000
_MOST_FIELD_BITS, _FIELDS, _FEWEST_COMPARISONS = 4, 2, 12


@dataclass(frozen=True)
class Task:
    """``values`` has what each piece of state, or each kept node, is to take.

    A processor's has the ``fields`` of its instruction, such as the operation and the mode.
    """

    edge: str
    values: dict[Node, Node]
    fields: tuple[Node, ...] = ()


def divide(netlist: Netlist) -> list[Task]:
    """The tasks, by edge. One that settles comes after all those whose values it reads."""
    # A memory, with the registers of its ports, works in step with the block that holds it.
    holders = {each.instance for each in netlist.updates if each.state in netlist.memories}
    sizes = Counter(each.instance for each in netlist.updates if each.edge != RESETTING)
    places: dict[tuple[str, str], dict[Node, Node]] = defaultdict(dict)
    for update in netlist.updates:
        instance = update.instance
        if instance in holders and "." in instance and sizes[instance] <= _MOST_PORT_REGISTERS:
            instance = instance.rpartition(".")[0]
        places[update.edge, instance][update.state] = update.value
    tasks = [Task(edge, values) for (edge, _), values in sorted(places.items())]
    tasks = _with_processor(netlist.logic, tasks)
    clocked = [task for task in tasks if task.edge != RESETTING]

    # Kept values that depend on the same tasks' state are apt to change together.
    owned = [cone_of(task.values) for task in clocked] + [n.cone for n in netlist.inputs.values()]
    together: dict[int, dict[Node, Node]] = defaultdict(dict)
    for node in _kept(netlist, clocked, owned):
        together[_owners(node, owned)][node] = node
    settling = [Task(SETTLING, together[key]) for key in sorted(together, key=int.bit_count)]

    # State can change in place once all its readers have run, so the most widely read goes last.
    reads = [cone_of(task.values.values()) for task in clocked]
    clocked.sort(
        key=lambda task: (
            EDGES.index(task.edge),
            bool(task.fields),
            sum(bool(cone & cone_of(task.values)) for cone in reads),
        )
    )
    return settling + clocked + [task for task in tasks if task.edge == RESETTING]


def _with_processor(logic: Logic, tasks: list[Task]) -> list[Task]:
    """That is the task that decodes a word most. It takes in the memory that gives the word."""
    decoded = [(task, _comparisons(logic, task)) for task in tasks if task.edge == EDGES[0]]
    if not any(counts.total() >= _FEWEST_COMPARISONS for _, counts in decoded):
        return tasks
    processor, counts = max(decoded, key=lambda each: each[1].total())
    (most, _), *_ = counts.most_common()
    word = most.args[0]
    fields = [field for field, _ in counts.most_common() if field.args[0] is word][:_FIELDS]
    source = next((task for task in tasks if task.edge == EDGES[0] and word in task.values), None)
    if not source:
        return tasks
    fields.sort(key=lambda field: field.detail)
    joined = Task(processor.edge, processor.values | source.values, tuple(fields))
    return [*(task for task in tasks if task is not processor and task is not source), joined]


def _comparisons(logic: Logic, task: Task) -> Counter[Node]:
    """For each short field of a register, with how many constants the task compares it."""
    return Counter(
        node.args[0]
        for node in logic.among(cone_of(task.values.values()))
        if node.op == "==" and node.args[1].op == "const"
        if node.args[0].op == "slice" and node.args[0].args[0].op == "state"
        if node.args[0].width <= _MOST_FIELD_BITS
    )


def _owners(node: Node, owned: list[int]) -> int:
    return sum(1 << index for index, states in enumerate(owned) if states & node.cone)


def _kept(netlist: Netlist, clocked: list[Task], owned: list[int]) -> list[Node]:
    """Outputs, a processor's strobes, shared conditions, and words too costly to repeat."""
    logic = netlist.logic
    kept = {node for node in netlist.outputs.values() if not _is_registered(node)}
    kept |= _strobes(logic, clocked, netlist)
    # A user is a set of owners: a task itself, or those on whose state a kept value depends.
    needs: dict[Node, dict[int, float]] = defaultdict(dict)
    for index, task in enumerate(clocked):
        for value in task.values.values():
            needs[value][1 << index] = 1
    uses: dict[Node, int] = defaultdict(int)
    for node in reversed(logic.nodes):
        often = sum(chance >= _OFTEN for chance in needs[node].values())
        if node.width == 1 and often > 1 and _is_worth_keeping(node, logic):
            kept.add(node)
        if node in kept:
            needs[node] = {_owners(node, owned): 1}
        for arg, share in _shares(node) if needs[node] else ():
            uses[arg] += 1
            for user, chance in needs[node].items():
                needs[arg][user] = max(needs[arg].get(user, 0), chance * share)

    costs: dict[Node, int] = {}
    for node in logic.nodes:
        costs[node] = 1 + sum(costs[arg] for arg in node.args if arg not in kept)
        if (uses[node] - 1) * costs[node] > _MOST_REPEATED and node.op != "write":
            kept.add(node)
    return sorted(kept, key=lambda node: node.number)


def _strobes(logic: Logic, clocked: list[Task], netlist: Netlist) -> set[Node]:
    """The last bits on the way from a processor to the others that depend on it alone.

    One that decodes no phase, as a bare comparison of an operand does, changes with every clock.
    """
    states = cone_of(netlist.initial)
    own = cone_of(node for task in clocked if task.fields for node in task.values)
    flags = cone_of(node for node in logic.among(own) if node.width == 1)
    others = cone_of(value for task in clocked if not task.fields for value in task.values.values())
    return {
        arg
        for node in logic.among(others)
        if node.cone & states & ~own
        for arg in node.args
        if arg.width == 1 and arg.cone & flags and not arg.cone & states & ~own
        if arg.op not in _WIRING
    }


def _is_worth_keeping(node: Node, logic: Logic) -> bool:
    """One operation is as soon repeated as read."""
    operations = (each for each in logic.among(node.cone) if each.op not in _WIRING)
    return node.op not in (*_WIRING, "write") and next(operations) is not node


def _shares(node: Node) -> Iterable[tuple[Node, float]]:
    """Each argument, with the chance that it is needed if the node is."""
    if node.op == "mux":
        chance = node.args[0].chance
        return zip(node.args, (1, chance, 1 - chance), strict=True)
    return ((arg, 1) for arg in node.args)


def _is_registered(node: Node) -> bool:
    """Whether it is no more than wires from state."""
    return node.op in ("const", "state") or (node.op == "slice" and node.args[0].op == "state")


def guard(logic: Logic, values: list[Node]) -> Node | None:
    """The simplest condition without which several values would all be constant."""
    if len(values) < _FEWEST_GUARDED:
        return None
    for node in logic.among(reduce(and_, (value.cone for value in values))):
        if node.width == 1 and node.op != "const":
            without = logic.assuming({node: logic.const(0)}, values)
            if all(value.op == "const" for value in without):
                return node
    return None
