"""A function's statements."""

import ast
from collections.abc import Mapping
from contextlib import nullcontext
from types import FunctionType
from typing import Any

from auricle.firmware.compiler.expressions import Expressions, Kept
from auricle.firmware.compiler.routine import Label, Routine, Storage
from auricle.firmware.compiler.source import is_remark
from auricle.firmware.language import Array, wrapping
from auricle.spec.engine import Op

WAY_BACK = "return"


class Statements:
    """A routine begins by storing the way back, and ends with a return."""

    def __init__(
        self, function: FunctionType, storage: Storage, replacing: Mapping[Any, Any]
    ) -> None:
        self._values = Expressions(function, storage, replacing)
        self._source, self._code = self._values.source, self._values.code
        self._loops: list[tuple[Label, Label]] = []

    def compiled(self) -> Routine:
        body = self._source.tree.body
        self._code.emit(Op.STORE, self._values.local(WAY_BACK))
        self._block(body)
        if not isinstance(body[-1], ast.Return):
            self._code.emit(Op.RETURN, self._values.local(WAY_BACK))
        return self._code

    def _block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self._code.note = self._code.note._replace(line=self._source.line(statement))
            with self._values.scratch():
                self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        code, values = self._code, self._values
        match node:
            case _ if is_remark(node):
                pass
            case ast.Expr(ast.Call() as call):
                values.load(call)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(each)) if len(targets) == len(each):
                for target, value in zip(targets, [*map(values.keep, each)], strict=True):
                    self._assign(target, value)
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(target, value)
            case ast.Assign([first, *others], value):
                kept = values.fixed(value)
                for target in (first, *others):
                    self._assign(target, kept)
            case ast.AugAssign(ast.Subscript(whole, index), op, value) if not values.is_word(index):
                target = ast.Subscript(whole, values.keep(index))
                self._assign(target, ast.BinOp(target, op, value))
            case ast.AugAssign(target, op, value):
                self._assign(target, ast.BinOp(target, op, value))
            case ast.If(test, [ast.Continue() | ast.Break() as leap], []):
                values.branch(test, True, self._loops[-1][isinstance(leap, ast.Break)])
            case ast.If(test, body, otherwise):
                self._if(test, body, otherwise)
            case ast.While(test, body, []):
                top, again, end = object(), object(), object()
                values.branch(test, False, end)
                self._body(body, top, again, end)
                values.branch(test, True, top)
                code.place(end)
            case ast.For(ast.Name(), _, _, []):
                self._for(node)
            case ast.Continue() | ast.Break():
                code.jump(self._loops[-1][isinstance(node, ast.Break)])
            case ast.Return(result):
                if result and ast.unparse(result) != "None":
                    values.load(result)
                code.emit(Op.RETURN, values.local(WAY_BACK))
            case _:
                raise self._source.refusal(node)

    def _if(self, test: ast.expr, body: list[ast.stmt], otherwise: list[ast.stmt]) -> None:
        self._values.branch(test, False, other := object())
        self._block(body)
        leaves = isinstance(body[-1], ast.Return | ast.Break | ast.Continue)
        if otherwise and not leaves:
            self._code.jump(end := object())
        self._code.place(other)
        self._block(otherwise)
        if otherwise and not leaves:
            self._code.place(end)

    def _body(self, body: list[ast.stmt], top: Label, again: Label, end: Label) -> None:
        note = self._code.note
        self._code.begin_loop(top)
        self._loops.append((again, end))
        self._block(body)
        self._loops.pop()
        self._code.note = note
        if any(isinstance(part, ast.Continue) for each in body for part in ast.walk(each)):
            self._code.place(again)

    def _for(self, node: ast.For) -> None:
        """The test follows the step, whose result is then at hand."""
        values, body = self._values, node.body
        first, stop, step = self._range(node.iter)
        if values.has_effects(stop):
            first = values.fixed(first)
        stop = values.keep(stop) if self._is_assigned(stop, node) else values.fixed(stop)
        counter = node.target
        if self._is_assigned(counter, ast.Module(body, [])) or self._outlives_loops(counter):
            counter = values.keep(first)
            body = [ast.copy_location(ast.Assign([node.target], counter), node), *body]
        else:
            self._assign(counter, first)
        order = [ast.Lt() if step > 0 else ast.Gt()]
        top, again, end = object(), object(), object()
        bounds = values.value(first), values.value(stop)
        if None in bounds or not range(*bounds, step):
            values.branch(ast.Compare(counter, [*order], [stop]), False, end)
        self._body(body, top, again, end)
        self._assign(counter, ast.BinOp(counter, ast.Add(), ast.Constant(step)))
        values.branch(ast.Compare(counter, [*order], [stop]), True, top)
        self._code.place(end)

    def _range(self, node: ast.expr) -> tuple[ast.expr, ast.expr, int]:
        value = self._values.value
        match node:
            case ast.Call(ast.Name("range"), [stop], []):
                return ast.Constant(0), stop, 1
            case ast.Call(ast.Name("range"), [first, stop], []):
                return first, stop, 1
            case ast.Call(ast.Name("range"), [first, stop, step], []) if value(step):
                return first, stop, value(step)
            case ast.Call(ast.Name("reversed"), [inner], []) if self._range(inner)[2] == 1:
                first, stop, _ = self._range(inner)
                if not self._values.has_effects(first):
                    one = ast.Constant(1)
                    return ast.BinOp(stop, ast.Sub(), one), ast.BinOp(first, ast.Sub(), one), -1
        raise self._source.refusal(node)

    def _is_assigned(self, name: ast.expr, within: ast.AST) -> bool:
        return any(isinstance(use.ctx, ast.Store) for use in _uses(name, within))

    def _outlives_loops(self, name: ast.expr) -> bool:
        """Whether it may be read after one. A counter ends a step further than Python's would."""
        tree = self._source.tree
        loops = (each for each in ast.walk(tree) if isinstance(each, ast.For))
        bodies = (ast.Module(each.body, []) for each in loops if _uses(name, each.target))
        inside = {use for body in bodies for use in _uses(name, body)}
        return any(isinstance(use.ctx, ast.Load) for use in _uses(name, tree) - inside)

    def _assign(self, target: ast.expr, value: ast.expr) -> None:
        values = self._values
        is_place = isinstance(target, Kept | ast.Name | ast.Attribute | ast.Subscript)
        if not is_place or values.value(target) is not None or self._is_constant_table(target):
            raise self._source.refusal(target, "nothing can be stored in")
        wraps = isinstance(value, ast.Call) and values.value(value.func) is wrapping
        if isinstance(value, ast.Call) and wraps and len(value.args) == 1:
            value = value.args[0]
        with values.scratch(), values.wrapping() if wraps else nullcontext():
            added = self._added(target, value)
            if values.has_effects(ast.Tuple([target, value])) and not values.is_word(target):
                value = values.fixed(value)
            place = values.operand(target, then=value)
            values.load(added or value)
            self._code.emit(Op.ADD_TO if added else Op.STORE, place)

    def _is_constant_table(self, target: ast.expr) -> bool:
        whole = self._values.value(target.value) if isinstance(target, ast.Subscript) else None
        return whole is not None and not isinstance(whole, Array)

    def _added(self, target: ast.expr, value: ast.expr) -> ast.expr | None:
        """What it adds to the target, if adding that in place is right and no slower."""
        values = self._values
        if not isinstance(value, ast.BinOp) or not _is_same(value.left, target):
            return None
        is_own = isinstance(target, Kept | ast.Name)
        if values.has_effects(target) or (values.has_effects(value) and not is_own):
            return None
        is_simple = not isinstance(target, ast.Subscript) and values.is_word(value.right)
        if is_simple and self._code.holds(values.operand(target)):
            return None
        if isinstance(value.op, ast.Sub) and values.value(value.right) is not None:
            return ast.Constant(-values.value(value.right))
        return value.right if isinstance(value.op, ast.Add) else None


def _is_same(one: ast.expr, other: ast.expr) -> bool:
    if any(isinstance(part, Kept) for each in (one, other) for part in ast.walk(each)):
        return one is other
    return ast.unparse(one) == ast.unparse(other)


def _uses(name: ast.expr, within: ast.AST) -> set[ast.Name]:
    wanted = name.id if isinstance(name, ast.Name) else None
    return {part for part in ast.walk(within) if isinstance(part, ast.Name) and part.id == wanted}
