"""A routine's instructions as they are gathered, and the places that they name."""

from collections.abc import Hashable
from typing import NamedTuple

from auricle.firmware.language import Array, Table
from auricle.firmware.program import Note
from auricle.spec.engine import CALL_SHIFT, ROW_BITS, SINGLE_WORDS, Condition, Mode, Op

Label = Hashable


class Local(NamedTuple):
    """A word that lasts only while its function runs."""

    function: Hashable
    name: str


class Lasting(NamedTuple):
    """A word of state, or a constant that is too large for an instruction."""

    key: Hashable
    first_value: int


class Operand(NamedTuple):
    """``via`` goes to the index register first. ``within`` is an array's length, or its address."""

    mode: Mode
    place: int | Local | Lasting
    via: "Operand | None" = None
    within: int | Local | None = None


class Target(NamedTuple):
    label: Label
    condition: Condition = Condition.NEGATIVE


class Line(NamedTuple):
    """An instruction or, with no ``op``, the place of a label."""

    op: Op | None
    what: Operand | Target
    note: Note


def constant(value: int) -> Operand:
    if 0 <= value < SINGLE_WORDS:
        return Operand(Mode.IMMEDIATE, int(value))
    return Operand(Mode.DIRECT, Lasting(None, int(value)))


class Storage:
    """Arrays lie in the RAM above the single words. Tables follow the program's first words."""

    def __init__(self) -> None:
        self.words = SINGLE_WORDS
        self.code = [0] * (1 << CALL_SHIFT)
        self.lengths: dict[int, int] = {}
        self._addresses: dict[int, int] = {}
        self._kept: list[object] = []  # So that no other object gets the id of one.

    def array(self, array: Array) -> int:
        if id(array) not in self._addresses:
            self._addresses[id(array)], self.lengths[self.words] = self.words, len(array)
            self._kept.append(array)
            self.words += -(-len(array) >> ROW_BITS) << ROW_BITS
        return self._addresses[id(array)]

    def table(self, table: Table, less: int = 0) -> int:
        if id(table) not in self._addresses:
            self._addresses[id(table)] = len(self.code)
            self._kept.append(table)
            self.code += [value - less for value in table]
        return self._addresses[id(table)]


class Routine:
    """It is only ever entered by a call. ``note`` goes with each instruction that is added."""

    def __init__(self, note: Note) -> None:
        self.lines: list[Line] = []
        self.note = note
        self._arrivals: dict[Label, list[tuple[set[Operand], Operand | None]]] = {}
        self._held: set[Operand] = set()
        self._indexed: Operand | None = None

    @property
    def callees(self) -> list[Label]:
        return [line.what[0] for line in self.lines if line.op is Op.CALL]

    def holds(self, operand: Operand) -> bool:
        """Whether the accumulator is known to equal it."""
        return operand in self._held

    def place(self, label: Label) -> None:
        """After all jumps to it. What every way there leaves in a register is still known."""
        ways = self._arrivals.pop(label, [])
        if self.lines[-1].op not in (Op.JUMP, Op.RETURN):
            ways.append((self._held, self._indexed))
        self.begin_loop(label)
        if ways:
            helds, indexes = zip(*ways, strict=True)
            self._held = set.intersection(*helds)
            self._indexed = indexes[0] if len(set(indexes)) == 1 else None

    def begin_loop(self, label: Label) -> None:
        self.lines.append(Line(None, Target(label), self.note))
        self._forget()

    def jump(self, label: Label, condition: Condition | None = None) -> None:
        self._arrivals.setdefault(label, []).append((set(self._held), self._indexed))
        if condition is None:
            self.lines.append(Line(Op.JUMP, Target(label), self.note))
        else:
            self.lines.append(Line(Op.BRANCH, Target(label, condition), self.note))

    def call(self, label: Label) -> None:
        self.lines.append(Line(Op.CALL, Target(label), self.note))
        self._forget()

    def emit(self, op: Op, operand: Operand) -> None:
        """A register is not loaded with what it holds already."""
        if op is Op.LOAD and self.holds(operand):
            return
        if operand.via and operand.via != self._indexed:
            if self.holds(operand.via):
                self.emit(Op.POINT, constant(0))
                self._indexed = operand.via
            else:
                self.emit(Op.INDEX, operand.via)
        self.lines.append(Line(op, operand, self.note))
        # A port gives something new each time, and an array's word may have other names.
        plain = {operand} if operand.mode in (Mode.DIRECT, Mode.IMMEDIATE) else set()
        if op in (Op.STORE, Op.ADD_TO) and operand == self._indexed:
            self._indexed = None
        if op in (Op.INDEX, Op.POINT):
            self._indexed = operand if plain and op is Op.INDEX else None
        elif op is Op.STORE:
            self._held |= plain
        else:
            self._held = plain if op in (Op.LOAD, Op.ADD_TO) else set()

    def _forget(self) -> None:
        self._held, self._indexed = set(), None
