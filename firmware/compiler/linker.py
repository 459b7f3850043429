"""From routines to the words of a program, with a place in the RAM for all that they name."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from auricle.firmware.compiler.routine import (
    Label,
    Lasting,
    Line,
    Local,
    Operand,
    Routine,
    Storage,
    Target,
    constant,
)
from auricle.firmware.language import Table
from auricle.firmware.program import Note, Program
from auricle.spec import engine
from auricle.spec.engine import PAGE_WORDS, Condition, Instruction, Mode, Op
from auricle.spec.errors import InputError

Lines = Mapping[Label, list[Line]]
_LONGEST_MERGED = PAGE_WORDS // 4
_CALL_STEP = 1 << engine.CALL_SHIFT
_START = "start"
_COUNTER = Operand(Mode.DIRECT, 0)


def link(routines: Mapping[Label, Routine], storage: Storage) -> Program:
    """The first routine is the main one."""
    operands = (line.what for each in routines.values() for line in each.lines)
    places = dict.fromkeys(each.place for each in operands if isinstance(each, Operand))
    lasting = sorted((place for place in places if isinstance(place, Lasting)), key=_widest_first)
    addresses: dict[Hashable, int] = {place: at for at, place in enumerate(lasting, 1)}
    local = [place for place in places if isinstance(place, Local)]
    addresses |= _frames(routines, local, len(lasting) + 1)
    singles = max(addresses.values()) + 1
    _check_room("single words of RAM", singles, engine.SINGLE_WORDS)
    _check_room("words of RAM", storage.words, engine.MOST_WORDS)

    first_values = [place.first_value for place in lasting if place.first_value]
    start = _start_up(next(iter(routines)), storage, first_values)
    lines = _inlined({_START: start.lines} | {k: each.lines for k, each in routines.items()})
    lines = {label: _without_hops(each) for label, each in lines.items()}
    placed, labels = _placed(lines, len(storage.code))
    placed[0] = Line(Op.CALL, Target(_START), start.note)
    _check_room("words of program", max(placed) + 1, engine.MOST_CODE)
    code = storage.code + [0] * (max(placed) + 1 - len(storage.code))
    notes = {}
    for at, line in placed.items():
        code[at], notes[at] = _encoded(line, addresses, labels)
    return Program(tuple(code), storage.words, singles, notes, storage.lengths)


def _widest_first(place: Lasting) -> tuple[bool, bool]:
    return not place.first_value >> engine.CODE_BITS, not place.first_value


def _check_room(what: str, needed: int, room: int) -> None:
    if needed > room:
        raise InputError(f"the program needs {needed:,} {what}, and the engine has {room:,}")


def _frames(
    routines: Mapping[Label, Routine], local: list[Local], first: int
) -> dict[Hashable, int]:
    """A function's words lie above those of all its callers, so unrelated ones share theirs."""
    frames, callers = defaultdict(list), defaultdict[Label, list[Label]](list)
    for place in local:
        frames[place.function].append(place)
    for label, routine in routines.items():
        for callee in routine.callees:
            callers[callee].append(label)
    ends, addresses = dict[Label, int](), dict[Hashable, int]()
    try:
        for label in TopologicalSorter({each: callers[each] for each in routines}).static_order():
            base = max((ends[each] for each in callers[label]), default=first)
            addresses |= {place: at for at, place in enumerate(frames[label], base)}
            ends[label] = base + len(frames[label])
    except CycleError as error:
        name = routines[error.args[1][0]].note.function
        raise InputError(f"{name} comes to call itself, which the engine cannot do") from None
    return addresses


def _start_up(main: Label, storage: Storage, first_values: list[int]) -> Routine:
    """Clear the RAM, give words 1 and up their first values, and call ``main`` for ever."""
    code = Routine(Note(_START, "start-up", wraps=True))
    own = Operand(Mode.INDEXED, 0, _COUNTER)

    def load(value: int) -> None:
        """There are no constants in the RAM yet."""
        code.emit(Op.LOAD, constant(value if value < PAGE_WORDS else value >> 8))
        if value >= PAGE_WORDS:
            code.emit(Op.MULTIPLY, constant(1 << 8))
            code.emit(Op.ADD, constant(value & 0xFF))

    def look_up(table: Table) -> None:
        load(storage.table(table) - 1)
        code.emit(Op.ADD, _COUNTER)
        code.emit(Op.STORE, address := Operand(Mode.DIRECT, len(first_values) + 1))
        code.emit(Op.LOOK_UP, address)

    def count_down(count: int) -> Iterator[None]:
        load(count)
        code.begin_loop(top := object())
        code.emit(Op.STORE, _COUNTER)
        yield
        code.emit(Op.LOAD, _COUNTER)
        code.emit(Op.SUBTRACT, constant(1))
        code.jump(top, Condition.NOT_ZERO)

    for _ in count_down(storage.words - 1):
        code.emit(Op.LOAD, constant(0))
        code.emit(Op.STORE, own)
    parts = [divmod(value, 1 << engine.CODE_BITS) for value in first_values]
    lows, highs = Table(low for _, low in parts), Table(high & 0xFF for high, _ in parts if high)
    for table, factors in ((lows, ()), (highs, (1 << 8, 1 << 8))):
        for _ in count_down(len(table)) if table else ():
            look_up(table)
            for factor in factors:
                code.emit(Op.MULTIPLY, constant(factor))
            code.emit(Op.ADD_TO, own)
    code.emit(Op.STORE, Operand(Mode.DIRECT, len(first_values) + 1))  # The count ended at 0.
    code.begin_loop(again := object())
    code.call(main)
    code.jump(again)
    return code


def _inlined(routines: Lines) -> Lines:
    """With each one that has a single call put in its place."""
    calls = Counter(line.what[0] for r in routines.values() for line in r if line.op is Op.CALL)
    merged = dict(routines)
    for callee in reversed([label for label in routines if calls[label] == 1]):
        caller, at = next(
            (label, at)
            for label, lines in merged.items()
            for at, line in enumerate(lines)
            if line.op is Op.CALL and line.what[0] == callee
        )
        lines, (_, *body, last), end = merged[caller], merged[callee], Target(object())
        if len(lines) + len(body) <= _LONGEST_MERGED:
            body = [Line(Op.JUMP, end, n.note) if n.op is Op.RETURN else n for n in body]
            body += [Line(None, end, last.note)] * any(line.what is end for line in body)
            merged[caller] = _without_reloads([*lines[:at], *body, *lines[at + 1 :]])
            del merged[callee]
    return merged


def _without_reloads(lines: list[Line]) -> list[Line]:
    def is_reload(before: Line, line: Line) -> bool:
        is_direct = isinstance(line.what, Operand) and line.what.mode is Mode.DIRECT
        return is_direct and line.op is Op.LOAD and before[:2] == (Op.STORE, line.what)

    return [lines[0], *(line for before, line in pairwise(lines) if not is_reload(before, line))]


def _without_hops(lines: list[Line]) -> list[Line]:
    """A branch over a jump becomes the opposite branch, to where that jump led."""
    kept = lines[:2]
    for line in lines[2:]:
        branch, jump = kept[-2:]
        is_hop = (branch.op, jump.op, line.op) == (Op.BRANCH, Op.JUMP, None)
        if is_hop and isinstance(over := branch.what, Target) and over.label is line.what[0]:
            opposite = Target(jump.what[0], Condition(over.condition ^ 1))
            kept[-2:] = [branch._replace(what=opposite)]
        kept.append(line)
    return kept


def _placed(routines: Lines, first: int) -> tuple[dict[int, Line], dict[Label, int]]:
    """Each routine goes on the first page with room for it, the longest first."""
    sizes = {label: sum(n.op is not None for n in lines) for label, lines in routines.items()}
    ends, placed, labels = [first], dict[int, Line](), dict[Label, int]()
    for label in sorted(routines, key=lambda each: -sizes[each]):
        # A page's last word stays free, since a jump's page is that of the word after it.
        name = routines[label][0].note.function
        _check_room(f"words for {name}", sizes[label], PAGE_WORDS - 1)
        starts = [-(-end // _CALL_STEP) * _CALL_STEP for end in ends]
        limits = [(end // PAGE_WORDS + 1) * PAGE_WORDS for end in ends]
        fitting = (n for n, start in enumerate(starts) if start + sizes[label] < limits[n])
        if (page := next(fitting, len(ends))) == len(ends):
            starts.append(limits[-1])
            ends.append(limits[-1])
        at = labels[label] = starts[page]
        for line in routines[label]:
            if line.op is None:
                labels[line.what[0]] = at
            else:
                placed[at], at = line, at + 1
        ends[page] = at
    return placed, labels


def _encoded(
    line: Line, addresses: Mapping[Hashable, int], labels: Mapping[Label, int]
) -> tuple[int, Note]:
    op, what, note = line
    assert op is not None
    if isinstance(what, Target):
        at = labels[what.label]
        fields = divmod(at >> engine.CALL_SHIFT, PAGE_WORDS)
        mode, operand = fields if op is Op.CALL else (what.condition, at % PAGE_WORDS)
        return Instruction(op, mode, operand).encode(), note
    if isinstance(what.within, Local):
        note = note._replace(base=addresses[what.within])
    elif what.within is not None:
        note = note._replace(length=what.within)
    operand = what.place if isinstance(what.place, int) else addresses[what.place]
    return Instruction(op, what.mode, operand).encode(), note
