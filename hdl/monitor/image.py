"""A program's instructions and the layout of its RAM, as they are gathered and linked."""

from collections.abc import Hashable
from typing import NamedTuple

from auricle.hdl.monitor.language import Array
from auricle.hdl.monitor.processor import ADDRESS_BITS, INSTRUCTION, Mode, Op

Label = Hashable
_WORDS = 1 << ADDRESS_BITS
_MOST_INSTRUCTIONS = 1 << INSTRUCTION["op"].offset


class Operand(NamedTuple):
    """``via`` goes to the index register first."""

    mode: Mode
    address: int
    via: "Operand | None" = None


class Image:
    """Word 0 is the counter that clears the rest."""

    def __init__(self) -> None:
        self._code: list[tuple[Op, Operand | Label]] = []
        self._labels: dict[Label, int] = {}
        self._addresses: dict[Hashable, int] = {}
        self._first_values: dict[int, int] = {}
        self._used = 1
        self._held: Operand | None = None
        self.jump(Op.JUMP, self)

    def word(self, key: Hashable, first_value: int = 0, length: int = 1) -> Operand:
        if key not in self._addresses:
            self._addresses[key] = self._used
            self._first_values[self._used] = first_value
            self._used += length
        return Operand(Mode.DIRECT, self._addresses[key])

    def array(self, array: Array) -> int:
        return self.word(("array", id(array)), 0, len(array)).address

    def constant(self, value: int) -> Operand:
        return Operand(Mode.IMMEDIATE, value) if 0 <= value < _WORDS else self.word(value, value)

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

    def link(self, main: Label) -> list[int]:
        self._start_up(main)
        if self._used > _WORDS or len(self._code) > _MOST_INSTRUCTIONS:
            raise MemoryError(f"{len(self._code)} instructions and {self._used} words do not fit")
        return [
            op << INSTRUCTION["op"].offset
            | (x.mode << ADDRESS_BITS | x.address if isinstance(x, Operand) else self._labels[x])
            for op, x in self._code
        ]

    def _start_up(self, main: Label) -> None:
        """Clear the RAM, give its words their first values, and call ``main`` for ever."""
        counter, small = Operand(Mode.DIRECT, 0), self.constant
        self.place(self)
        self.emit(Op.LOAD, small(_WORDS - 1))
        self.place(clear := object())
        self.emit(Op.STORE, counter)
        self.emit(Op.LOAD, small(0))
        self.emit(Op.STORE, Operand(Mode.INDEXED, 0, counter))
        self.emit(Op.LOAD, counter)
        self.emit(Op.SUBTRACT, small(1))
        self.jump(Op.UNLESS_ZERO, clear)
        for address, value in self._first_values.items():
            if value:
                # An immediate is small and unsigned, so the value is shifted up and then made good.
                shift = max(abs(value).bit_length() - ADDRESS_BITS, 0)
                high, low = divmod(abs(value), 1 << shift)
                self.emit(Op.LOAD, small(high if value > 0 else 0))
                if value < 0:
                    self.emit(Op.SUBTRACT, small(high))
                for _ in range(shift):
                    self.emit(Op.DOUBLE, small(0))
                for part in (min(low - done, _WORDS - 1) for done in range(0, low, _WORDS - 1)):
                    self.emit(Op.ADD if value > 0 else Op.SUBTRACT, small(part))
                self.emit(Op.STORE, Operand(Mode.DIRECT, address))
        self.place(again := object())
        self.jump(Op.CALL, main)
        self.jump(Op.JUMP, again)
