"""A text file's lines, in whichever encoding it was saved."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from auricle.spec.errors import InputError

# The UTF-32 marks begin with the UTF-16 ones, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COLOUR = re.compile(r"\x1b\[[\d;]*m")  # As a terminal's log keeps it.
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19]")
_AT_ONCE = 1 << 20


class Piece(NamedTuple):
    """Some thousands of lines, and their numbers in the file."""

    numbers: Sequence[int]
    lines: list[str]

    def part(self, start: int, stop: int | None = None) -> "Piece":
        return Piece(self.numbers[start:stop], self.lines[start:stop])


def read_text(path: Path) -> Iterator[str]:
    """A million characters or two at a time. Only a longer line than that is divided."""
    with path.open("rb", buffering=_AT_ONCE) as raw:
        assert isinstance(raw, io.BufferedReader)
        with io.TextIOWrapper(raw, _encoding(raw.peek()), errors="replace") as file:
            while text := file.read(_AT_ONCE):
                if "\0" in text and 100 * len(_CONTROL.findall(text)) > len(text):
                    raise InputError(
                        f"{path} is not text, nor in another format that is read; save it as CSV"
                    )
                text += file.readline(_AT_ONCE)
                # A serial port gives a zero byte or two when its device is reset.
                text = re.sub(r"(?m)^\0+", "", text) if "\0" in text else text
                text = _COLOUR.sub("", text) if "\x1b" in text else text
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


def _encoding(start: bytes) -> str:
    if marked := next((name for mark, name in _MARKS if start.startswith(mark)), None):
        return marked
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"  # Digits are the same in every code page, so at worst a name is misspelt.
    return "utf-8"
