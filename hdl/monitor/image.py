"""A program's instructions and the layout of its RAM, as they are gathered."""

from collections.abc import Hashable

from auricle.hdl.monitor.language import Array
from auricle.hdl.monitor.linker import Label, Line, Operand, assembled, inlined
from auricle.hdl.monitor.processor import OPERAND_BITS, ROW_BITS, Mode, Op, Program

_OPERANDS = 1 << OPERAND_BITS
_DIGIT = _OPERANDS // 2


class Image:
    """Single words lie where an operand reaches, and arrays above. Word 0 clears the rest."""

    def __init__(self) -> None:
        self._code: list[Line] = []
        self._routines: dict[Label, list[Line]] = {None: self._code}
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
        """A routine."""
        self._code = self._routines[label] = []
        self._held, self._indexed = set(), None

    def place(self, label: Label) -> None:
        self._code.append(Line(None, label))
        self._held, self._indexed = set(), None

    def jump(self, op: Op, label: Label) -> None:
        self._code.append(Line(op, label))
        if op is Op.CALL:
            self._held, self._indexed = set(), None

    def emit(self, op: Op, operand: Operand) -> None:
        """A register is not loaded with what it holds already."""
        if op is Op.LOAD and operand in self._held:
            return
        if operand.via and operand.via != self._indexed:
            self.emit(Op.INDEX, operand.via)
        self._code.append(Line(op, operand))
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
        if max(self._singles, self._rows) > _OPERANDS:
            raise MemoryError(f"{self._singles} single words and {words} in all do not fit")
        return Program(assembled(inlined(self._routines)), words)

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
