"""A program's instructions and the layout of its RAM, as they are gathered and linked."""

from collections.abc import Hashable
from typing import NamedTuple

from auricle.hdl.monitor.language import Array
from auricle.hdl.monitor.processor import INSTRUCTION, OPERAND_BITS, ROW_BITS, Mode, Op, Program

Label = Hashable
_OPERANDS = 1 << OPERAND_BITS
_DIGIT = _OPERANDS // 2
_MOST_INSTRUCTIONS = 1 << INSTRUCTION["op"].offset


class Operand(NamedTuple):
    """``via`` goes to the index register first."""

    mode: Mode
    address: int
    via: "Operand | None" = None


class Image:
    """Single words lie where an operand reaches, and arrays above. Word 0 clears the rest."""

    def __init__(self) -> None:
        self._code: list[tuple[Op, Operand | Label]] = []
        self._labels: dict[Label, int] = {}
        self._addresses: dict[Hashable, int] = {}
        self._first_values: dict[int, int] = {}
        self._singles = 1
        self._rows = _OPERANDS >> ROW_BITS
        self._held: Operand | None = None
        self.jump(Op.JUMP, self)

    def word(self, key: Hashable, first_value: int = 0) -> Operand:
        if key not in self._addresses:
            self._addresses[key] = self._singles
            self._first_values[self._singles] = first_value
            self._singles += 1
        return Operand(Mode.DIRECT, self._addresses[key])

    def row(self, array: Array) -> int:
        """The one on which it begins."""
        key = "array", id(array)
        if key not in self._addresses:
            self._addresses[key] = self._rows
            self._rows += -(-len(array) >> ROW_BITS)
        return self._addresses[key]

    def constant(self, value: int) -> Operand:
        return Operand(Mode.IMMEDIATE, value) if 0 <= value < _OPERANDS else self.word(value, value)

    def place(self, label: Label) -> None:
        self._labels[label] = len(self._code)
        self._held = None

    def jump(self, op: Op, label: Label) -> None:
        self._code.append((op, label))
        self._held = None

    def emit(self, op: Op, operand: Operand) -> None:
        """A load of what has only just been stored is left out."""
        if op is Op.LOAD and operand == self._held:
            return
        if operand.via:
            self.emit(Op.INDEX, operand.via)
        self._code.append((op, operand))
        self._held = operand if op is Op.STORE and operand.mode is Mode.DIRECT else None

    def link(self, main: Label) -> Program:
        words = self._rows << ROW_BITS
        self._start_up(main, words)
        if max(self._singles, self._rows) > _OPERANDS or len(self._code) > _MOST_INSTRUCTIONS:
            raise MemoryError(
                f"{len(self._code)} instructions, {self._singles} single words "
                f"and {words} words in all do not fit"
            )
        code = (
            op << INSTRUCTION["op"].offset
            | (x.mode << OPERAND_BITS | x.address if isinstance(x, Operand) else self._labels[x])
            for op, x in self._code
        )
        return Program(tuple(code), words)

    def _start_up(self, main: Label, words: int) -> None:
        """Clear the RAM, give its words their first values, and call ``main`` for ever."""
        counter = Operand(Mode.DIRECT, 0)
        self.place(self)
        self._build(words - 1)
        self.place(clear := object())
        self.emit(Op.STORE, counter)
        self.emit(Op.LOAD, self.constant(0))
        self.emit(Op.STORE, Operand(Mode.INDEXED, 0, counter))
        self.emit(Op.LOAD, counter)
        self.emit(Op.SUBTRACT, self.constant(1))
        self.jump(Op.UNLESS_ZERO, clear)
        for address, value in self._first_values.items():
            if value:
                self._build(value)
                self.emit(Op.STORE, Operand(Mode.DIRECT, address))
        self.place(again := object())
        self.jump(Op.CALL, main)
        self.jump(Op.JUMP, again)

    def _build(self, value: int) -> None:
        """Load any value, from immediates. Those are small and unsigned."""
        if abs(value) < _OPERANDS:
            self.emit(Op.LOAD, self.constant(max(value, 0)))
            if value < 0:
                self.emit(Op.SUBTRACT, self.constant(-value))
            return
        high, low = divmod(value, _DIGIT)
        self._build(high)
        self.emit(Op.MULTIPLY, self.constant(_DIGIT))
        if low:
            self.emit(Op.ADD, self.constant(low))
