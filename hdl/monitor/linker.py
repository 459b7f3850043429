"""From routines to the words of the ROM."""

from collections import Counter
from collections.abc import Hashable, Mapping
from itertools import pairwise
from typing import NamedTuple

from auricle.hdl.monitor.processor import OPERAND_BITS, PAGE_BITS, Mode, Op

Label = Hashable
_PAGE = 1 << PAGE_BITS
_LONGEST_ROUTINE = _PAGE // 8


class Operand(NamedTuple):
    """``via`` goes to the index register first."""

    mode: Mode
    address: int
    via: "Operand | None" = None


class Line(NamedTuple):
    """An instruction or, with no ``op``, the place of a label."""

    op: Op | None
    what: Operand | Label


Routines = Mapping[Label, list[Line]]
"""Each is only ever entered by a call. One that returns begins by storing the way back, and ends
with a return.
"""


def inlined(routines: Routines) -> Routines:
    """With each one that has a single call put in its place, which saves about three words."""
    calls = Counter(line.what for each in routines.values() for line in each if line.op is Op.CALL)
    merged = dict(routines)
    for callee in reversed([label for label in routines if calls[label] == 1]):
        call, (way_back, *body) = Line(Op.CALL, callee), merged[callee]
        caller = next(label for label, lines in merged.items() if call in lines)
        lines, end = merged[caller], object()
        if way_back.op is not Op.STORE or len(lines) + len(body) > _LONGEST_ROUTINE:
            continue
        body = [Line(Op.JUMP, end) if line.op is Op.RETURN else line for line in body[:-1]]
        body += [Line(None, end)] * (Line(Op.JUMP, end) in body)
        at = lines.index(call)
        merged[caller] = _without_reloads([*lines[:at], *body, *lines[at + 1 :]])
        del merged[callee]
    return merged


def _without_reloads(lines: list[Line]) -> list[Line]:
    def is_reload(before: Line, line: Line) -> bool:
        is_direct = isinstance(line.what, Operand) and line.what.mode is Mode.DIRECT
        return is_direct and line.op is Op.LOAD and before == (Op.STORE, line.what)

    return [lines[0], *(line for before, line in pairwise(lines) if not is_reload(before, line))]


def assembled(routines: Routines) -> tuple[int, ...]:
    """A routine lies within one page, and the first at address 0."""
    # The first page's last word stays free, since a jump's page is that of the word after it.
    ends, placed, addresses = [0, _PAGE], dict[int, Line](), dict[Label, int]()
    for label, lines in routines.items():
        page = ends[0] + sum(line.op is not None for line in lines) >= _PAGE
        addresses[label] = ends[page]
        for line in lines:
            if line.op is None:
                addresses[line.what] = ends[page]
            else:
                placed[ends[page]] = line
                ends[page] += 1
    if ends[1] >= 2 * _PAGE:
        raise MemoryError(f"{len(placed)} instructions do not fit")
    return tuple(_word(placed.get(at), addresses) for at in range(max(placed) + 1))


def _word(line: Line | None, addresses: Mapping[Label, int]) -> int:
    if line is None or line.op is None:
        return 0
    if isinstance(line.what, Operand):
        return line.op << PAGE_BITS | line.what.mode << OPERAND_BITS | line.what.address
    page, address = divmod(addresses[line.what], _PAGE)
    return (Op.CALL_HIGH if page and line.op is Op.CALL else line.op) << PAGE_BITS | address
