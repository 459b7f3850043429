"""The instruction set in software. It stops where the engine would go on with a wrong value.

Each stretch of the program becomes a Python function when it is first reached.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any, NoReturn

from auricle.firmware.program import Note, Program
from auricle.spec import engine
from auricle.spec.engine import Condition, Instruction, Mode, Op
from auricle.spec.errors import DeviceError

_HALF, _FACTOR = 1 << engine.BITS - 1, 1 << engine.FRACTION_BITS
_LONGEST_STRETCH = 120
_TESTS = {
    Condition.NEGATIVE: "acc < 0",
    Condition.NOT_NEGATIVE: "acc >= 0",
    Condition.ZERO: "not acc",
    Condition.NOT_ZERO: "acc",
}
_EFFECTS = {
    Op.LOAD: "acc = {}",
    Op.ADD: "acc += {}",
    Op.SUBTRACT: "acc -= {}",
    Op.AND: "acc &= {}",
    Op.MULTIPLY: "acc *= {}",
    Op.SCALE: f"acc = acc * {{}} >> {engine.FRACTION_BITS}",
    Op.STORE: "{} = acc",
    Op.ADD_TO: "acc += {}",
    Op.INDEX: "index = {}",
    Op.POINT: "index = acc + {}",
    Op.LOOK_UP: "acc = code[{}]",
}
_MAY_OVERFLOW = (Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.SCALE, Op.ADD_TO)

Stretch = Callable[[int, int], tuple[int, int, int]]


class TrapError(DeviceError):
    """The program overflowed a word, or left an array."""


class NoMoreInputError(Exception):
    """A port raises this to end a run."""


class Emulator:
    """``read`` takes a port's number. ``write`` takes that, the value, and the index register."""

    def __init__(
        self, program: Program, read: Callable[[int], int], write: Callable[[int, int, int], object]
    ) -> None:
        self._program = program
        self._ways: list[list[int]] = []
        self._taken: list[int] = []
        self._names: dict[str, Any] = {
            "ram": [0] * engine.MOST_WORDS,
            "code": program.code,
            "arrays": program.arrays,
            "taken": self._taken,
            "read": read,
            "write": write,
            "trap": self._trap,
        }

    def run(self) -> None:
        """From reset, until a port has no more input."""
        stretches: dict[int, Stretch] = {}
        at = acc = index = 0
        try:
            while True:
                if at not in stretches:
                    stretches[at] = self._translated(at)
                at, acc, index = stretches[at](acc, index)
        except NoMoreInputError:
            pass

    def clocks(self) -> Counter[int]:
        """Those that the engine would have spent at each address, less any waiting for a port."""
        spent = Counter[int]()
        for way, times in zip(self._ways, self._taken, strict=True):
            # A stretch never ends with a product.
            after_product = False
            for at in way if times else ():
                now = Instruction.decode(self._program.code[at])
                spent[at] += times * now.clocks(after_product=after_product)
                after_product = now.op in (Op.MULTIPLY, Op.SCALE)
        return spent

    def _trap(self, at: int, what: str) -> NoReturn:
        note = self._program.notes[at]
        raise TrapError(f"{note.line}, in {note.function}: {what}")

    def _translated(self, start: int) -> Stretch:
        """It follows jumps and calls, and leaves at a branch that is taken or at a return."""
        lines, way, at = list[str](), list[int](), start

        def leave(target: int | str) -> str:
            self._ways.append(way.copy())
            self._taken.append(0)
            leap = "continue" if target == start else f"return {target}, acc, index"
            return f"taken[{len(self._ways) - 1}] += 1; {leap}"

        while True:
            op, mode, operand = Instruction.decode(self._program.code[at])
            way.append(at)
            following = at + 1
            in_page = following - following % engine.PAGE_WORDS + operand
            if op is Op.RETURN:
                lines.append(leave(f"ram[{operand}]"))
                break
            if op is Op.BRANCH:
                lines.append(f"if {_TESTS[Condition(mode)]}: {leave(in_page)}")
            elif op is Op.JUMP:
                following = in_page
            elif op is Op.CALL:
                lines.append(f"acc = {following}")
                following = (mode << engine.OPERAND_BITS | operand) << engine.CALL_SHIFT
            else:
                lines += _statements(at, op, Mode(mode), operand, self._program.notes[at])
            if op >= Op.JUMP and (following in way or len(way) >= _LONGEST_STRETCH):
                lines.append(leave(following))
                break
            at = following
        body = "".join(f"\n  {line}" for line in lines)
        exec(f"def stretch(acc, index):\n while True:{body}", self._names)
        stretch: Stretch = self._names["stretch"]
        return stretch


def _statements(at: int, op: Op, mode: Mode, operand: int, note: Note) -> list[str]:
    lines = []

    def require(least: object, value: str, limit: object, what: str) -> None:
        lines.append(f"if not {least} <= {value} < {limit}: trap({at}, f'{{{value}}} {what}')")

    def wrap(name: str, half: int) -> None:
        lines.append(f"{name} = ({name} + {half}) % {2 * half} - {half}")

    if mode is Mode.PORT and op is Op.STORE:
        return [f"write({operand}, acc, index)"]
    place = {
        Mode.DIRECT: f"ram[{operand}]",
        Mode.INDEXED: f"ram[{operand << engine.ROW_BITS} + index]",
        Mode.IMMEDIATE: str(operand),
        Mode.PORT: f"read({operand})",
    }[mode]
    if op is Op.LOOK_UP and note.base is not None:
        require(0, f"{place} - {note.base}", note.length, "is no index of that table")
    elif note.length is not None:
        require(0, "index", note.length, "is no index of that array")
    elif note.base is not None:
        base = f"ram[{note.base}]"
        require(0, f"index - {base}", f"arrays.get({base}, 0)", "is no index of that array")
    if op in (Op.MULTIPLY, Op.SCALE) and mode is not Mode.IMMEDIATE:
        lines.append(f"factor = {place}")
        place = "factor"
        if note.wraps:
            wrap(place, _FACTOR)
        else:
            require(-_FACTOR, place, _FACTOR, f"is a factor of over {engine.FACTOR_BITS} bits")
    lines.append(_EFFECTS[op].format(place))
    if op in _MAY_OVERFLOW and note.wraps:
        wrap("acc", _HALF)
    elif op in _MAY_OVERFLOW:
        require(-_HALF, "acc", _HALF, f"overflows a word of {engine.BITS} bits")
    return lines + [f"{place} = acc"] * (op is Op.ADD_TO)
