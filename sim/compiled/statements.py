"""The statements of the ``eval`` function that CXXRTL generates, and what each depends on."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from auricle.spec.errors import ToolError

_EVAL = re.compile(r"::eval\(.*?\n\tbool converged = true;\n(.*?)\treturn converged;", re.DOTALL)
# Its comments, its first line, and any deeper lines and closing braces.
_STATEMENT = re.compile(r"((?:\t//.*\n)*)(\t[^\t/}].*\n(?:\t[\t}].*\n)*)")
_NAME = re.compile(r"\b(?:[pi]|tmp|memory_p)_\w+")
_TARGET = re.compile(r"^\t+(?!if)(.*?)(?: = |\.update\()", re.MULTILINE)
_INSTANCE = re.compile(r"// cells? (\S*)\$procdff|// memory (\S+)")
_LOCAL = re.compile(r"\tvalue<\d+> (\w+);\n")
_EDGE = re.compile(r"\tif \((\w+edge_\w+)\) \{")
_RESET = re.compile(
    r"\tif \((\S+) == value<1> \{1u\}\) \{\n\t\t(\w+)\.next = (value<\d+>\{[\w,]+\});"
)


@dataclass(frozen=True)
class Statement:
    """``edge`` is empty for combinational logic. ``instance`` is where a flip-flop came from."""

    text: str
    names: frozenset[str]
    targets: frozenset[str]
    edge: str
    instance: str


class Program:
    """A design that settles in one pass. ``resets`` maps a condition to the values it forces."""

    def __init__(self, source: str) -> None:
        found = _EVAL.search(source)
        if not found:
            raise ToolError(
                "the design does not settle in one pass; remove its combinational feedback"
            )
        self.inputs: list[str] = re.findall(r"/\*input\*/ value<\d+> (\w+);", source)
        self.outputs: list[str] = re.findall(r"/\*output\*/ value<\d+> (\w+);", source)
        self.registered_outputs: set[str] = set(
            re.findall(r"/\*output\*/ wire<\d+> (\w+);", source)
        )
        self.clocked: list[Statement] = []
        self.resets: dict[str, dict[str, str]] = {}
        self._locals: dict[str, str] = {}
        self._logic: list[Statement] = []
        for comments, commented in _STATEMENT.findall(found[1]):
            self._add(re.sub(r"\t+//.*\n", "", commented), comments)

    def _add(self, text: str, comments: str) -> None:
        if local := _LOCAL.fullmatch(text):
            self._locals[local[1]] = text
        elif reset := _RESET.match(text):
            self.resets.setdefault(reset[1], {})[reset[2]] = reset[3]
        elif not text.startswith(("\tbool ", "\tCXXRTL_ASSERT")):
            edge, instance = _EDGE.match(text), _INSTANCE.search(comments)
            if ".next" in text and not edge:
                raise ToolError(f"replay cannot follow this from CXXRTL: {text.strip()[:80]}")
            statement = Statement(
                text=text,
                names=names_in(text),
                targets=names_in(" ".join(_TARGET.findall(text))),
                edge=edge[1] if edge else "",
                instance=instance[1] or instance[2] or "" if instance else "",
            )
            (self.clocked if edge else self._logic).append(statement)

    def cone(self, wanted: Iterable[str]) -> tuple[str, set[str]]:
        """The code that computes ``wanted``, and every name that it touches on the way."""
        names, lines = set(wanted), []
        for statement in reversed(self._logic):
            if statement.targets & names:
                names |= statement.names
                lines.append(statement.text)
        declarations = [text for name, text in self._locals.items() if name in names]
        return "".join([*declarations, *reversed(lines)]), names


def without_eval(source: str) -> str:
    """With that function emptied, which spares compiling it."""
    found = _EVAL.search(source)
    return source[: found.start(1)] + source[found.end(1) :] if found else source


def names_in(text: str) -> frozenset[str]:
    return frozenset(_NAME.findall(text))
