"""From functions in :mod:`auricle.hdl.monitor.language` to the processor's ROM."""

import ast
import inspect
import textwrap
from collections.abc import Callable
from types import FunctionType
from typing import Any

from auricle.hdl.monitor.image import Image
from auricle.hdl.monitor.language import Array, Port, State
from auricle.hdl.monitor.linker import Label, Operand
from auricle.hdl.monitor.processor import FACTOR_BITS, ROW_BITS, Mode, Op, Program

_BINARY = {ast.Add: Op.ADD, ast.Sub: Op.SUBTRACT, ast.BitAnd: Op.AND}
_FRACTION_BITS = FACTOR_BITS - 1
# Whether the sides swap before they are subtracted, and the jump that is taken if it holds.
_COMPARISONS = {
    ast.Lt: (False, Op.IF_NEGATIVE),
    ast.GtE: (False, Op.UNLESS_NEGATIVE),
    ast.Gt: (True, Op.IF_NEGATIVE),
    ast.LtE: (True, Op.UNLESS_NEGATIVE),
    ast.Eq: (False, Op.IF_ZERO),
    ast.NotEq: (False, Op.UNLESS_ZERO),
}


def compile_program(main: Callable[[], None]) -> Program:
    """A program that clears the RAM, sets first values, and runs ``main`` for ever."""
    image, wanted = Image(), [main]
    for function in wanted:
        assert isinstance(function, FunctionType)
        wanted += [each for each in _Function(image, function).called if each not in wanted]
    return image.link(main)


def _steps(total: int, most: int) -> list[int]:
    return [min(total - done, most) for done in range(0, total, most)]


class _Function:
    """Compiles one into ``image``. Its locals, and its way back, have words of their own."""

    def __init__(self, image: Image, function: FunctionType) -> None:
        self.called: dict[Any, None] = {}
        self._image, self._function = image, function
        self._loops: list[tuple[Label, Label]] = []
        self._spills = 0
        (tree,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
        assert isinstance(tree, ast.FunctionDef)
        image.begin(function)
        image.emit(Op.STORE, self._local("return"))
        self._block(tree.body)
        if not isinstance(tree.body[-1], ast.Return):
            self._block([ast.Return(None)])

    def _block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        image, end = self._image, object()
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Expr(ast.Call() as call):
                self._load(call)
            case ast.Assign([target], value):
                self._assign(target, value)
            case ast.AugAssign(target, op, value):
                self._assign(target, ast.BinOp(target, op, value))
            case ast.If(test, [ast.Continue() | ast.Break() as leap], []):
                self._branch(test, True, self._loops[-1][isinstance(leap, ast.Break)])
                return
            case ast.If(test, body, otherwise):
                self._branch(test, False, other := object())
                self._block(body)
                if otherwise and not isinstance(body[-1], ast.Return):
                    image.jump(Op.JUMP, end)
                image.place(other)
                self._block(otherwise)
            case ast.While(test, body, []):
                self._loop(test, body, end)
            case ast.For(ast.Name() as name, ast.Call(ast.Name("range"), [*first, stop]), body, []):
                if len(first) > 1:
                    raise self._refusal(node)
                self._count(name, first[0] if first else ast.Constant(0), stop, body, end)
            case ast.Continue() | ast.Break():
                image.jump(Op.JUMP, self._loops[-1][isinstance(node, ast.Break)])
            case ast.Return(result):
                if result:
                    self._load(result)
                image.emit(Op.RETURN, self._local("return"))
            case _:
                raise self._refusal(node)
        if isinstance(node, ast.If | ast.While | ast.For):
            image.place(end)

    def _loop(self, test: ast.expr, body: list[ast.stmt], end: Label) -> None:
        self._image.place(top := object())
        self._branch(test, False, end)
        self._loops.append((top, end))
        self._block(body)
        self._loops.pop()
        self._image.jump(Op.JUMP, top)

    def _count(
        self, name: ast.Name, first: ast.expr, stop: ast.expr, body: list[ast.stmt], end: Label
    ) -> None:
        """The test follows the step, whose result is then at hand."""
        test = ast.Compare(name, [ast.Lt()], [stop])
        self._assign(name, first)
        bounds = self._value(first), self._value(stop)
        if None in bounds or bounds[0] >= bounds[1]:
            self._branch(test, False, end)
        self._image.place(top := object())
        self._loops.append((again := object(), end))
        self._block(body)
        self._loops.pop()
        self._image.place(again)
        self._assign(name, ast.BinOp(name, ast.Add(), ast.Constant(1)))
        self._branch(test, True, top)

    def _branch(self, test: ast.expr, when: bool, target: Label) -> None:
        """Jump if the test's truth is ``when``."""
        match test:
            case ast.Constant(value):
                if bool(value) == when:
                    self._image.jump(Op.JUMP, target)
            case ast.UnaryOp(ast.Not(), operand):
                self._branch(operand, not when, target)
            case ast.BoolOp(op, [*firsts, last]):
                settles, end = isinstance(op, ast.Or), object()
                for each in firsts:
                    self._branch(each, settles, target if settles == when else end)
                self._branch(last, when, target)
                self._image.place(end)
            case ast.Compare(left, [comparison], [right]) if type(comparison) in _COMPARISONS:
                swap, jump = _COMPARISONS[type(comparison)]
                if swap and self._value(right) is not None:
                    # To exceed a constant is to reach the next, which keeps it on the right.
                    right, jump = ast.Constant(self._value(right) + 1), Op(jump ^ 1)
                elif swap:
                    left, right = right, left
                self._load(left if self._value(right) == 0 else ast.BinOp(left, ast.Sub(), right))
                self._image.jump(Op(jump ^ (not when)), target)
            case _:
                self._load(test)
                self._image.jump(Op.UNLESS_ZERO if when else Op.IF_ZERO, target)

    def _assign(self, target: ast.expr, value: ast.expr) -> None:
        spills = self._spills
        place = self._operand(target)
        self._load(value)
        self._image.emit(Op.STORE, place)
        self._spills = spills

    def _load(self, node: ast.expr) -> None:
        """Work it out in the accumulator."""
        image, spills = self._image, self._spills
        match node if self._value(node) is None else None:
            case ast.BinOp(left, op, right) if type(op) in _BINARY:
                self._apply(_BINARY[type(op)], left, right)
            case ast.BinOp(left, ast.Mult(), right) if self._is_factor(right):
                self._apply(Op.MULTIPLY, left, right)
            case ast.BinOp(ast.BinOp(left, ast.Mult(), right), ast.RShift(), places) if (
                self._is_factor(right) and (self._value(places) or 0) >= _FRACTION_BITS
            ):
                self._apply(Op.SCALE, left, right)
                self._shift_right(self._value(places) - _FRACTION_BITS)
            case ast.BinOp(left, ast.LShift(), places) if self._value(places) is not None:
                self._load(left)
                self._shift_left(self._value(places))
            case ast.BinOp(left, ast.RShift(), places) if self._value(places) is not None:
                self._load(left)
                self._shift_right(self._value(places))
            case ast.UnaryOp(ast.USub(), value):
                self._load(ast.BinOp(ast.Constant(0), ast.Sub(), value))
            case ast.Call(name, arguments, []) if isinstance(self._value(name), FunctionType):
                callee = self._value(name)
                # A call in a later argument could overwrite the earlier ones.
                if any(self._calls(each) for each in arguments[1:]):
                    raise self._refusal(node)
                for each, local in zip(
                    arguments, inspect.signature(callee).parameters, strict=True
                ):
                    self._load(each)
                    image.emit(Op.STORE, image.word((callee, local)))
                image.jump(Op.CALL, callee)
                self.called[callee] = None
            case None | ast.Name() | ast.Attribute() | ast.Subscript():
                image.emit(Op.LOAD, self._operand(node))
            case _:
                raise self._refusal(node)
        self._spills = spills

    def _apply(self, op: Op, left: ast.expr, right: ast.expr) -> None:
        if op in (Op.ADD, Op.AND) and self._is_word(left) and not self._is_word(right):
            left, right = right, left
        operand = self._operand(right)
        self._load(left)
        self._image.emit(op, operand)

    def _shift_left(self, places: int) -> None:
        for step in _steps(places, _FRACTION_BITS - 1):
            self._image.emit(Op.MULTIPLY, self._image.constant(1 << step))

    def _shift_right(self, places: int) -> None:
        for step in _steps(places, _FRACTION_BITS):
            self._image.emit(Op.SCALE, self._image.constant(1 << _FRACTION_BITS - step))

    def _is_word(self, node: ast.expr) -> bool:
        """Whether an instruction can name it without a side effect or the accumulator."""
        if isinstance(node, ast.Subscript):
            return isinstance(self._value(node.value), Array) and self._is_word(node.slice)
        return isinstance(node, ast.Name | ast.Attribute) or self._value(node) is not None

    def _is_factor(self, node: ast.expr) -> bool:
        """A constant must fit the multiplier. That anything else does is up to the program."""
        return -1 << _FRACTION_BITS <= (self._value(node) or 0) < 1 << _FRACTION_BITS

    def _operand(self, node: ast.expr) -> Operand:
        """Something an instruction can name. Getting it ready may use the accumulator."""
        image, value = self._image, self._value(node)
        if isinstance(value, Array):
            return image.constant(image.row(value) << ROW_BITS)
        if isinstance(value, int):
            return image.constant(value)
        match node:
            case ast.Name(name):
                return self._local(name)
            case ast.Attribute(owner, name) if self._is_state(owner):
                return image.word((self._value(owner), name), getattr(self._value(owner), name))
            case ast.Subscript(base, index):
                whole = self._value(base)
                if isinstance(whole, Port):
                    shown = self._operand(index) if isinstance(node.ctx, ast.Store) else None
                    return Operand(Mode.PORT, whole.number, shown)
                if not isinstance(whole, Array):
                    return Operand(
                        Mode.INDEXED, 0, self._operand(ast.BinOp(base, ast.Add(), index))
                    )
                return Operand(Mode.INDEXED, image.row(whole), self._operand(index))
        self._load(node)
        self._spills += 1
        image.emit(Op.STORE, spilled := self._local(str(self._spills)))
        return spilled

    def _value(self, node: ast.expr) -> Any:
        """What Python makes of it, or None if it takes the processor to know."""
        for part in ast.walk(node):
            match part:
                case ast.Name(name) if name in self._function.__code__.co_varnames:
                    return None
                case ast.Attribute(owner, name) if self._is_state(owner):
                    if not isinstance(getattr(self._value(owner), name), Array):
                        return None
                case ast.Subscript(whole) if isinstance(self._value(whole), Array | Port):
                    return None
        return None if self._calls(node) else eval(ast.unparse(node), self._function.__globals__)

    def _calls(self, node: ast.expr) -> bool:
        calls = (part for part in ast.walk(node) if isinstance(part, ast.Call))
        return any(isinstance(self._value(call.func), FunctionType) for call in calls)

    def _is_state(self, node: ast.expr) -> bool:
        value = self._value(node)
        return isinstance(value, type) and issubclass(value, State)

    def _local(self, name: str) -> Operand:
        return self._image.word((self._function, name))

    def _refusal(self, node: ast.AST) -> SyntaxError:
        text = ast.unparse(node).splitlines()[0]
        return SyntaxError(f"{self._function.__name__}: the processor cannot do `{text}`")
