"""A text file's lines, some thousands at a time."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from auricle.recordings import limits
from auricle.recordings.decode import encoding_of
from auricle.spec.errors import InputError

_CLUTTER = re.compile(r"(?m)^\0+|\x1b\[[\d;]*m")  # A serial port's reset, and a terminal's colours.
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19]")
_AT_ONCE = 1 << 20


class Piece(NamedTuple):
    """Lines and their numbers in the file. A spreadsheet's line is a list of typed cells."""

    numbers: Sequence[int]
    lines: Sequence[Any]

    def part(self, start: int, stop: int | None = None) -> "Piece":
        return Piece(self.numbers[start:stop], self.lines[start:stop])

    def followed_by(self, other: "Piece") -> "Piece":
        return Piece([*self.numbers, *other.numbers], [*self.lines, *other.lines])


def read_text(path: Path) -> Iterator[str]:
    """A million characters or two at a time. Only a longer line than that is divided."""
    mend = "split it, or save it as EDF or WFDB"
    limits.check_size(path, path.stat().st_size, limits.MAX_UNPACKED_BYTES, mend)
    with io.BufferedReader(io.FileIO(path), 1 << 16) as raw:
        file = io.TextIOWrapper(raw, encoding_of(raw.peek()), errors="replace")
        while text := file.read(_AT_ONCE):
            if "\0" in text and 100 * len(_CONTROL.findall(text)) > len(text):
                raise InputError(
                    f"{path} is not text, nor in another format that is read; save it as CSV"
                )
            text += file.readline(_AT_ONCE)
            text = _CLUTTER.sub("", text) if "\0" in text or "\x1b" in text else text
            yield text.replace("\N{MINUS SIGN}", "-").replace("\ufeff", "")


def as_lines(path: Path, texts: Iterable[str]) -> Iterator[Piece]:
    """An empty line comes last if the file's last line was ended."""
    number, is_ended = 1, True
    for text in texts:
        if not is_ended:
            raise InputError(
                f"{path}, line {number - 1}: over a million characters; "
                "save a row for each sample and a column for each channel"
            )
        lines, is_ended = text.removesuffix("\n").split("\n"), text.endswith("\n")
        yield Piece(range(number, number + len(lines)), lines)
        number += len(lines)
    if is_ended:
        yield Piece([number], [""])
