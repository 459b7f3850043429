"""Expressions, which are worked out in the accumulator, and tests, which end in jumps."""

import ast
import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from types import FunctionType
from typing import Any

from auricle.firmware.common.arithmetic import quotient
from auricle.firmware.compiler.routine import Label, Lasting, Local, Operand, Routine, Storage
from auricle.firmware.compiler.routine import constant as constant_operand
from auricle.firmware.compiler.source import Source, does_nothing
from auricle.firmware.language import Array, Input, Output, Table, wrapping
from auricle.firmware.program import Note
from auricle.spec.engine import BITS, CODE_BITS, FRACTION_BITS, ROW_BITS, Condition, Mode, Op

_BINARY = {ast.Add: Op.ADD, ast.Sub: Op.SUBTRACT, ast.BitAnd: Op.AND}
# Whether the sides swap before they are subtracted, and what then holds of the difference.
_COMPARISONS = {
    ast.Lt: (False, Condition.NEGATIVE),
    ast.GtE: (False, Condition.NOT_NEGATIVE),
    ast.Gt: (True, Condition.NEGATIVE),
    ast.LtE: (True, Condition.NOT_NEGATIVE),
    ast.Eq: (False, Condition.ZERO),
    ast.NotEq: (False, Condition.NOT_ZERO),
}


def _steps(total: int, most: int) -> list[int]:
    return [min(total - done, most) for done in range(0, total, most)]


class Kept(ast.expr):
    """Stands for a value that has been put aside in a word."""

    def __init__(self, operand: Operand) -> None:
        self.operand = operand


class Expressions:
    def __init__(
        self, function: FunctionType, storage: Storage, replacing: Mapping[Any, Any]
    ) -> None:
        self.source, self.code = Source(function), Routine(Note(function.__name__, ""))
        self._storage, self._replacing, self._aside = storage, replacing, 0

    def value(self, node: ast.expr) -> Any:
        """What Python makes of it, or None if it takes the engine to know."""
        is_kept = any(isinstance(part, Kept) for part in ast.walk(node))
        return None if is_kept else self.source.value(node)

    def local(self, name: str) -> Operand:
        return Operand(Mode.DIRECT, Local(self.source.function, name))

    @contextmanager
    def scratch(self) -> Iterator[None]:
        """What is put aside within it is free again afterwards."""
        before = self._aside
        yield
        self._aside = before

    @contextmanager
    def wrapping(self) -> Iterator[None]:
        before = self.code.note
        self.code.note = before._replace(wraps=True)
        yield
        self.code.note = before

    def keep(self, node: ast.expr) -> Kept:
        """Work it out now, and put it aside."""
        with self.scratch():
            self.load(node)
        self._aside += 1
        self.code.emit(Op.STORE, word := self.local(str(self._aside)))
        return Kept(word)

    def fixed(self, node: ast.expr) -> ast.expr:
        """The same value, which no call can change and which may be used twice."""
        if isinstance(node, Kept) or self.source.is_local(node) or self.value(node) is not None:
            return node
        return self.keep(node)

    def load(self, node: ast.expr) -> None:
        with self.scratch():
            match node if self.value(node) is None else None:
                case ast.BinOp(left, op, right):
                    self._binary(node, left, op, right)
                case ast.UnaryOp(ast.USub(), value):
                    self.load(value)
                    self.code.emit(Op.MULTIPLY, constant_operand(-1))
                case ast.UnaryOp(ast.Invert(), value):
                    self.load(ast.BinOp(ast.Constant(-1), ast.Sub(), value))
                case ast.Compare() | ast.UnaryOp(ast.Not()):
                    self.load(ast.IfExp(node, ast.Constant(1), ast.Constant(0)))
                case ast.BoolOp(op, [*firsts, last]):
                    end = object()
                    settled = Condition.NOT_ZERO if isinstance(op, ast.Or) else Condition.ZERO
                    for each in firsts:
                        self.load(each)
                        self.code.jump(end, settled)
                    self.load(last)
                    self.code.place(end)
                case ast.IfExp(test, body, otherwise):
                    self.branch(test, False, other := object())
                    self.load(body)
                    self.code.jump(end := object())
                    self.code.place(other)
                    self.load(otherwise)
                    self.code.place(end)
                case ast.Call() as call if not isinstance(self.source.port(call), Input):
                    self._call(call)
                case ast.Subscript(whole, index) if isinstance(self.value(whole), Table):
                    self._look_up(node, self.value(whole), index)
                case None | Kept() | ast.Name() | ast.Attribute() | ast.Subscript() | ast.Call():
                    self.code.emit(Op.LOAD, self.operand(node))
                case _:
                    raise self.source.refusal(node)

    def branch(self, test: ast.expr, when: bool, target: Label) -> None:
        """Jump if the test's truth is ``when``."""
        match test:
            case _ if self.value(test) is not None:
                if bool(self.value(test)) == when:
                    self.code.jump(target)
            case ast.UnaryOp(ast.Not(), operand):
                self.branch(operand, not when, target)
            case ast.BoolOp(op, [*firsts, last]):
                settles, end = isinstance(op, ast.Or), object()
                for each in firsts:
                    self.branch(each, settles, target if settles == when else end)
                self.branch(last, when, target)
                if settles != when:
                    self.code.place(end)
            case ast.Compare(left, [comparison], [right]) if type(comparison) in _COMPARISONS:
                self._compare(left, comparison, right, when, target)
            case ast.Compare(left, [_, _, *_] as comparisons, rest):
                if self.has_effects(test):
                    raise self.source.refusal(test, "put each call in a variable first, in")
                pairs = zip(comparisons, pairwise([left, *rest]), strict=True)
                parts: list[ast.expr] = [ast.Compare(a, [op], [b]) for op, (a, b) in pairs]
                self.branch(ast.BoolOp(ast.And(), parts), when, target)
            case ast.Compare():
                raise self.source.refusal(test)
            case _:
                self.load(test)
                self.code.jump(target, Condition.NOT_ZERO if when else Condition.ZERO)

    def operand(self, node: ast.expr, then: ast.expr | None = None) -> Operand:
        """Something an instruction can name, even once ``then`` has been loaded.

        Getting it ready may use the accumulator.
        """
        value, port = self.value(node), self.source.port(node)
        match node:
            case Kept():
                return node.operand
            case _ if isinstance(value, Array):
                return constant_operand(self._storage.array(value))
            case _ if value is not None:
                return constant_operand(self._word(value, node))
            case ast.Name(name) if self.source.is_local(node):
                return self.local(name)
            case ast.Attribute(owner, name) if self.source.is_state(owner):
                first_value = self._word(getattr(self.value(owner), name), node)
                return Operand(Mode.DIRECT, Lasting((self.value(owner), name), first_value))
            case ast.Call(ast.Attribute(_, "read"), [], []) if isinstance(port, Input):
                return Operand(Mode.PORT, port.number)
            case ast.Subscript(whole, index) if isinstance(self.value(whole), Array):
                array = self.value(whole)
                row = self._storage.array(array) >> ROW_BITS
                return Operand(Mode.INDEXED, row, self._via(index, then), len(array))
            case ast.Subscript(ast.Name(name) as whole, index) if self.source.is_local(whole):
                via = self._via(ast.BinOp(index, ast.Add(), whole), then)
                return Operand(Mode.INDEXED, 0, via, Local(self.source.function, name))
            case ast.Subscript(whole) if isinstance(self.value(whole), Table):
                pass
            case ast.Name() | ast.Attribute() | ast.Subscript():
                raise self.source.refusal(node)
            case ast.Call() if isinstance(port, Input):
                raise self.source.refusal(node)
        return self.keep(node).operand

    def has_effects(self, node: ast.expr) -> bool:
        """Whether it reads a port or calls a function."""
        return any(
            self.source.port(part)
            or (isinstance(part, ast.Call) and self._callee(part) not in (None, wrapping))
            for part in ast.walk(node)
        )

    def is_word(self, node: ast.expr) -> bool:
        """Whether an instruction can name it without a side effect or the accumulator."""
        if isinstance(node, ast.Subscript) and self.value(node) is None:
            return isinstance(self.value(node.value), Array) and self.is_word(node.slice)
        return isinstance(node, Kept | ast.Name | ast.Attribute) or self.value(node) is not None

    def _word(self, value: Any, node: ast.expr) -> int:
        if not (hasattr(value, "__index__") and -1 << BITS - 1 <= value < 1 << BITS - 1):
            raise self.source.refusal(node, f"no whole number of {BITS} bits is")
        return int(value)

    def _via(self, index: ast.expr, then: ast.expr | None) -> Operand | None:
        """The word that holds the index, or None once the index register does."""
        if self.is_word(index):
            return self.operand(index)
        if then and any(self._may_use_index(part) for part in ast.walk(then)):
            return self.keep(index).operand
        if isinstance(index, ast.BinOp) and isinstance(index.op, ast.Add):
            self._apply(Op.POINT, index.left, index.right)
        else:
            self.load(index)
            self.code.emit(Op.POINT, constant_operand(0))
        return None

    def _may_use_index(self, node: ast.AST) -> bool:
        if isinstance(node, ast.Subscript):
            return self.value(node) is None
        is_call = isinstance(node, ast.Call) and self._callee(node) not in (None, wrapping)
        return is_call or isinstance(node, ast.FloorDiv | ast.Mod)

    def _binary(self, node: ast.expr, left: ast.expr, op: ast.operator, right: ast.expr) -> None:
        known = self.value(right)
        known = None if known is None else self._word(known, right)
        match left, op:
            case _ if type(op) in _BINARY:
                self._apply(_BINARY[type(op)], left, right)
            case _, ast.Mult() if self._is_factor(right):
                self._apply(Op.MULTIPLY, left, right)
            case ast.BinOp(value, ast.Mult(), factor), ast.RShift() if (
                self._is_factor(factor) and known is not None and known >= FRACTION_BITS
            ):
                self._apply(Op.SCALE, value, factor)
                self._shift_right(known - FRACTION_BITS)
            case _, ast.LShift() if known is not None and known >= 0:
                self.load(left)
                for step in _steps(known, FRACTION_BITS - 1):
                    self.code.emit(Op.MULTIPLY, constant_operand(1 << step))
            case _, ast.RShift() if known is not None and known >= 0:
                self.load(left)
                self._shift_right(known)
            case _, ast.FloorDiv() if known and known > 0 and known.bit_count() == 1:
                self._binary(node, left, ast.RShift(), ast.Constant(known.bit_length() - 1))
            case _, ast.Mod() if known and known > 0 and known.bit_count() == 1:
                self._apply(Op.AND, left, ast.Constant(known - 1))
            case _, ast.FloorDiv():
                self._pass(quotient, [left, right])
            case _, ast.Mod() if self._is_factor(right):
                top, bottom = self.fixed(left), self.fixed(right)
                whole = ast.BinOp(ast.BinOp(top, ast.FloorDiv(), bottom), ast.Mult(), bottom)
                self._apply(Op.SUBTRACT, top, whole)
            case _, ast.BitOr():
                one, other = self.fixed(left), self.fixed(right)
                shared = ast.BinOp(one, ast.BitAnd(), other)
                self._apply(Op.ADD, ast.BinOp(one, ast.Sub(), shared), other)
            case _:
                raise self.source.refusal(node)

    def _apply(self, op: Op, left: ast.expr, right: ast.expr) -> None:
        """The right side is got ready first, unless the order could matter."""
        is_ready = self.is_word(right) and not self.has_effects(left)
        is_simple = isinstance(right, Kept | ast.Name | ast.Attribute) or self.source.port(right)
        if not (is_ready or is_simple) and self.value(right) is None:
            left = self.fixed(left) if self.has_effects(ast.Tuple([left, right])) else left
        commutes = op in (Op.ADD, Op.AND, Op.POINT) and not self.source.port(right)
        if commutes and self.is_word(left) and self._comes_first(right):
            left, right = right, left
        operand = self.operand(right, then=left)
        self.load(left)
        self.code.emit(op, operand)

    def _comes_first(self, node: ast.expr) -> bool:
        """Whether it needs the accumulator, or is there already."""
        return not self.is_word(node) or self.code.holds(self.operand(node))

    def _compare(
        self, left: ast.expr, comparison: ast.cmpop, right: ast.expr, when: bool, target: Label
    ) -> None:
        swap, holds = _COMPARISONS[type(comparison)]
        if self.value(left) is not None and holds < Condition.ZERO:
            left, right, swap = right, left, not swap
        with self.scratch():
            if swap and self.value(right) is not None:
                # To exceed a constant is to reach the next, which keeps it on the right.
                right, holds = ast.Constant(self.value(right) + 1), Condition(holds ^ 1)
            elif swap:
                both_act = self.has_effects(left) or self.has_effects(right)
                left, right = right, self.fixed(left) if both_act else left
            self.load(left if self.value(right) == 0 else ast.BinOp(left, ast.Sub(), right))
        self.code.jump(target, Condition(holds ^ (not when)))

    def _call(self, node: ast.Call) -> None:
        callee, port, builtin = self._callee(node), self.source.port(node), self.value(node.func)
        if not (callee or port or node.keywords):
            match node.args:
                case [value] if builtin is abs:
                    self.load(value)
                    self.code.jump(end := object(), Condition.NOT_NEGATIVE)
                    self.code.emit(Op.MULTIPLY, constant_operand(-1))
                    return self.code.place(end)
                case [one, other] if builtin in (min, max):
                    kept_if = Condition.NEGATIVE if builtin is min else Condition.NOT_NEGATIVE
                    return self._extreme(one, other, kept_if)
                case [value] if builtin is bool:
                    return self.load(ast.Compare(value, [ast.NotEq()], [ast.Constant(0)]))
        if not (callee or port):
            raise self.source.refusal(node)
        try:
            given = inspect.signature(callee or builtin).bind(
                *node.args, **{str(each.arg): each.value for each in node.keywords}
            )
        except TypeError as error:
            raise self.source.refusal(node, f"{error} in") from error
        if isinstance(port, Output):
            return self._write(port, **given.arguments)
        given.apply_defaults()
        arguments = [
            v if isinstance(v, ast.expr) else ast.Constant(v) for v in given.arguments.values()
        ]
        if callee is wrapping:
            with self.wrapping():
                self.load(*arguments)
        elif not does_nothing(callee) or self.has_effects(ast.Tuple(arguments)):
            self._pass(callee, arguments)
        return None

    def _callee(self, node: ast.Call) -> Any:
        function = None if self.source.port(node) else self.value(node.func)
        return self._replacing.get(function, function) if type(function) is FunctionType else None

    def _pass(self, callee: Any, arguments: list[ast.expr]) -> None:
        """Functions that never run at once share words, so no call may follow a stored argument."""
        calling = [any(map(self._calls, ast.walk(each))) for each in arguments]
        last = max((at for at, calls in enumerate(calling) if calls), default=0)
        ready = [*map(self.fixed, arguments[:last]), *arguments[last:]]
        pairs = list(zip(inspect.signature(callee).parameters, ready, strict=True))
        for name, argument in (*pairs[last:], *pairs[:last]):
            self.load(argument)
            self.code.emit(Op.STORE, Operand(Mode.DIRECT, Local(callee, name)))
        self.code.call(callee)

    def _calls(self, node: ast.AST) -> bool:
        return not isinstance(node, ast.Subscript) and self._may_use_index(node)

    def _write(self, port: Output, value: ast.expr, at: ast.expr | None = None) -> None:
        value = self.fixed(value) if at and self.has_effects(ast.Tuple([value, at])) else value
        operand = Operand(Mode.PORT, port.number, self._via(at, value) if at else None)
        self.load(value)
        self.code.emit(Op.STORE, operand)

    def _extreme(self, one: ast.expr, other: ast.expr, kept_if: Condition) -> None:
        """The other, plus their difference if that has the right sign."""
        if not self.is_word(other) and not self.has_effects(other) and self.is_word(one):
            one, other = other, one
        if not self.is_word(other):
            one = self.fixed(one) if self.has_effects(ast.Tuple([one, other])) else one
            other = self.keep(other)
        is_zero = self.value(other) == 0
        self.load(one if is_zero else ast.BinOp(one, ast.Sub(), other))
        self.code.jump(end := object(), kept_if)
        self.code.emit(Op.LOAD, constant_operand(0))
        self.code.place(end)
        if not is_zero:
            self.code.emit(Op.ADD, self.operand(other))

    def _look_up(self, node: ast.expr, table: Table, index: ast.expr) -> None:
        least = min(table, default=0)
        if max(table, default=0) - least >= 1 << CODE_BITS:
            raise self.source.refusal(node, "the values differ by over 65,535 in")
        less = 0 if least >= 0 and max(table, default=0) < 1 << CODE_BITS else least
        start = self._storage.table(table, less)
        address = self.keep(ast.BinOp(index, ast.Add(), ast.Constant(start))).operand
        before = self.code.note
        self.code.note = before._replace(length=len(table), base=start)
        self.code.emit(Op.LOOK_UP, address)
        self.code.note = before
        if less:
            self.code.emit(Op.ADD, constant_operand(self._word(less, node)))

    def _shift_right(self, places: int) -> None:
        for step in _steps(places, FRACTION_BITS):
            self.code.emit(Op.SCALE, constant_operand(1 << FRACTION_BITS - step))

    def _is_factor(self, node: ast.expr) -> bool:
        """A constant must fit the multiplier. The emulator checks that anything else does."""
        return bool(-1 << FRACTION_BITS <= (self.value(node) or 0) < 1 << FRACTION_BITS)
