"""A program's instructions and the layout of its RAM, as they are gathered and linked."""

from collections.abc import Hashable
from typing import NamedTuple

from auricle.hdl.monitor.language import Array
from auricle.hdl.monitor.processor import OPERAND_BITS, PAGE_BITS, ROW_BITS, Mode, Op, Program

Label = Hashable
_OPERANDS = 1 << OPERAND_BITS
_DIGIT = _OPERANDS // 2
_PAGE = 1 << PAGE_BITS


class Operand(NamedTuple):
    """``via`` goes to the index register first."""

    mode: Mode
    address: int
    via: "Operand | None" = None


class Image:
    """Single words lie where an operand reaches, and arrays above. Word 0 clears the rest."""

    def __init__(self) -> None:
        self._code: list[tuple[Op, Operand | Label]] = []
        self._routines = [self._code]
        self._labels: dict[Label, tuple[int, int]] = {}
        self._addresses: dict[Hashable, int] = {}
        self._first_values: dict[int, int] = {}
        self._singles = 1
        self._rows = _OPERANDS >> ROW_BITS
        # What the accumulator and the index register are known to equal.
        self._held: set[Operand] = set()
        self._indexed: Operand | None = None
        self.jump(Op.CALL, self)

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

    def begin(self, label: Label) -> None:
        """A routine, which is only ever entered by a call, and lies within one page."""
        self._routines.append([])
        self._code = self._routines[-1]
        self.place(label)

    def place(self, label: Label) -> None:
        self._labels[label] = len(self._routines) - 1, len(self._code)
        self._held, self._indexed = set(), None

    def jump(self, op: Op, label: Label) -> None:
        self._code.append((op, label))
        if op is Op.CALL:
            self._held, self._indexed = set(), None

    def emit(self, op: Op, operand: Operand) -> None:
        """A register is not loaded with what it holds already."""
        if op is Op.LOAD and operand in self._held:
            return
        if operand.via and operand.via != self._indexed:
            self.emit(Op.INDEX, operand.via)
        self._code.append((op, operand))
        # A port gives something new each time, and an array's word may have other names.
        plain = {operand} if operand.mode in (Mode.DIRECT, Mode.IMMEDIATE) else set()
        if op is Op.INDEX:
            self._indexed = operand if plain else None
        elif op is Op.STORE:
            self._held |= plain
            self._indexed = None if operand == self._indexed else self._indexed
        else:
            self._held = plain if op is Op.LOAD else set()

    def link(self, main: Label) -> Program:
        words = self._rows << ROW_BITS
        self._start_up(main, words)
        # The first page's last word stays free, since a jump's page is that of the word after it.
        starts, ends = [], [0, _PAGE]
        for routine in self._routines:
            page = ends[0] + len(routine) >= _PAGE
            starts.append(ends[page])
            ends[page] += len(routine)
        length = ends[ends[1] > _PAGE]
        if max(self._singles, self._rows) > _OPERANDS or length >= 2 * _PAGE:
            raise MemoryError(
                f"{length} instructions, {self._singles} single words "
                f"and {words} words in all do not fit"
            )
        code = [0] * length
        for start, routine in zip(starts, self._routines, strict=True):
            code[start : start + len(routine)] = (self._word(*each, starts) for each in routine)
        return Program(tuple(code), words)

    def _word(self, op: Op, what: Operand | Label, starts: list[int]) -> int:
        if isinstance(what, Operand):
            return op << PAGE_BITS | what.mode << OPERAND_BITS | what.address
        routine, offset = self._labels[what]
        page, address = divmod(starts[routine] + offset, _PAGE)
        return (Op.CALL_HIGH if page and op is Op.CALL else op) << PAGE_BITS | address

    def _start_up(self, main: Label, words: int) -> None:
        """Clear the RAM, give its words their first values, and call ``main`` for ever."""
        counter = Operand(Mode.DIRECT, 0)
        self.begin(self)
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
