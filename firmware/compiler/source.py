"""A function's source, and what Python can work out of it before the engine runs."""

import ast
import inspect
import textwrap
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from auricle.firmware.language import Array, Input, Output, State
from auricle.spec.errors import InputError


@cache
def definition(function: FunctionType) -> ast.FunctionDef:
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError):
        tree = None
    if not isinstance(tree, ast.FunctionDef):
        raise InputError(
            f"the source of {function!r} cannot be read; define it with def, in a file"
        )
    return tree


def does_nothing(function: FunctionType) -> bool:
    return all(is_remark(each) for each in definition(function).body)


def is_remark(node: ast.stmt) -> bool:
    return isinstance(node, ast.Pass) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )


class Source:
    def __init__(self, function: FunctionType) -> None:
        self.function, self.tree = function, definition(function)
        cells = (cell.cell_contents for cell in function.__closure__ or ())
        self._names = function.__globals__ | dict(
            zip(function.__code__.co_freevars, cells, strict=True)
        )
        self._values: dict[ast.AST, Any] = {}

    def line(self, node: ast.AST) -> str:
        code = self.function.__code__
        number = code.co_firstlineno + getattr(node, "lineno", 1) - 1
        return f"{'/'.join(Path(code.co_filename).parts[-2:])}, line {number}"

    def refusal(self, node: ast.AST, why: str = "the engine cannot do") -> InputError:
        return InputError(f"{self.line(node)}: {why} `{ast.unparse(node).splitlines()[0]}`")

    def value(self, node: ast.expr) -> Any:
        """What Python makes of it, or None if it takes the engine to know."""
        if node not in self._values:
            self._values[node] = None if self._varies(node) else self._evaluate(node)
        return self._values[node]

    def is_local(self, node: ast.AST) -> bool:
        return isinstance(node, ast.Name) and node.id in self.function.__code__.co_varnames

    def is_state(self, node: ast.expr) -> bool:
        value = self.value(node)
        return isinstance(value, type) and issubclass(value, State)

    def port(self, node: ast.AST) -> Input | Output | None:
        """The one that it reads or writes, if it is such a call."""
        match node:
            case ast.Call(ast.Attribute(owner)) if isinstance(self.value(owner), Input | Output):
                port: Input | Output = self.value(owner)
                return port
        return None

    def _varies(self, node: ast.AST) -> bool:
        match node:
            case ast.Name() if self.is_local(node):
                return True
            case ast.Attribute(owner, name) if self.is_state(owner):
                if not hasattr(self.value(owner), name):
                    raise self.refusal(node, "no first value is given for")
                return not isinstance(getattr(self.value(owner), name), Array)
            case ast.Subscript(whole) if isinstance(self.value(whole), Array):
                return True
            case ast.Call(name) if self.port(node) or isinstance(self.value(name), FunctionType):
                return True
        return any(map(self._varies, ast.iter_child_nodes(node)))

    def _evaluate(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Constant):
            return node.value
        try:
            return eval(ast.unparse(node), self._names)
        except Exception as error:
            raise self.refusal(node, f"{type(error).__name__} in") from error
