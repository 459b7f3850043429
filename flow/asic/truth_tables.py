"""What a library's cells do, as truth tables."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from auricle.flow.asic.liberty import MOST_INPUTS, Group, Library
from auricle.spec.errors import InputError

STATE = "its state"
"""Stands among a cell's pins for what a flip-flop or a latch holds, if no output shows that."""
_ROWS = 1 << MOST_INPUTS
_ONES = (1 << _ROWS) - 1
_COLUMNS = [sum(1 << row for row in range(_ROWS) if row >> n & 1) for n in range(MOST_INPUTS)]


class Function(NamedTuple):
    """Bit ``r`` of ``table`` is ``output`` when the inputs spell ``r``, the first lowest.

    What is ``stored`` is among its own inputs. A flip-flop follows ``at_edge`` as its ``clock``
    pin goes to ``edge``, and ``table`` at all other times.
    """

    output: str
    inputs: tuple[str, ...]
    table: int
    stored: bool = False
    clock: str | None = None
    edge: int = 1
    at_edge: int = 0

    @property
    def is_buffer(self) -> bool:
        return not self.stored and self.table == _COLUMNS[0]


def functions(library: Library, cell: str) -> list[Function]:
    """One for each output, and one for the state."""
    inputs = tuple(library.pins(cell, "input"))
    outputs = {
        name: pin.values.get("function", "") for name, pin in library.pins(cell, "output").items()
    }
    storage = library.storage(cell)
    if storage is None:
        columns = dict(zip(inputs, _COLUMNS, strict=False))
        return [Function(pin, inputs, evaluate(text, columns)) for pin, text in outputs.items()]
    names = [name.strip('" ') for name in storage.name.split(",")]
    state = next((pin for pin, text in outputs.items() if text == names[0]), STATE)
    columns = dict(zip(names, (_COLUMNS[0], _ONES ^ _COLUMNS[0]), strict=False))
    shown = [Function(p, (state,), evaluate(t, columns)) for p, t in outputs.items() if p != state]
    return [_stored(storage, names, inputs, state, library.clock_pin(cell)), *shown]


def _stored(
    storage: Group, names: list[str], pins: tuple[str, ...], state: str, clock: str | None
) -> Function:
    clocked_on = storage.values.get("clocked_on")
    inputs = (state, *(pin for pin in pins if pin != clock))
    columns = dict(zip(inputs, _COLUMNS, strict=False))
    held = columns[state]
    columns |= dict(zip(names, (held, _ONES ^ held), strict=False))
    clear, preset, enable, data, following = (
        evaluate(storage.values.get(key, "0"), columns)
        for key in ("clear", "preset", "enable", "data_in", "next_state")
    )
    both = clear & preset if storage.values.get("clear_preset_var1") == "H" else 0
    table, at_edge = (
        (value | preset) & ~clear | both for value in (enable & data | ~enable & held, following)
    )
    edge = evaluate(clocked_on, {clock: _ONES}) & 1 if clocked_on and clock else 1
    return Function(state, inputs, table, True, clock, edge, at_edge)


def evaluate(expression: str, columns: Mapping[str, int]) -> int:
    """A Liberty function's column of a truth table, from those of its names.

    Liberty binds NOT tightest, then XOR, AND and OR. Two terms side by side are an AND.
    """
    tokens = ["", *reversed(re.findall(r"\w+|\S", expression))]
    known = {"0": 0, "1": _ONES, **columns}
    unreadable = InputError(f"the library's function {expression!r} cannot be read; give another")

    def took(*these: str) -> bool:
        return tokens[-1] in these and bool(tokens.pop())

    def factor() -> int:
        if took("!"):
            return _ONES ^ factor()
        if took("("):
            value = either()
            if not took(")"):
                raise unreadable
        elif tokens[-1] in known:
            value = known[tokens.pop()]
        else:
            raise unreadable
        while took("'"):
            value ^= _ONES
        return value

    def unequal() -> int:
        value = factor()
        return value ^ unequal() if took("^") else value

    def both() -> int:
        value = unequal()
        return value & both() if took("&", "*") or tokens[-1] not in ("|", "+", ")", "") else value

    def either() -> int:
        value = both()
        return value | either() if took("|", "+") else value

    result = either()
    if tokens[-1]:
        raise unreadable
    return result
