"""A text file's lines, in whichever encoding it was saved."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path

from auricle.spec.errors import InputError

# The UTF-32 marks begin with the UTF-16 ones, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AT_ONCE = 1 << 20


def read_lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Some thousands at a time, with the number of the first."""
    with path.open("rb", buffering=_AT_ONCE) as raw:
        assert isinstance(raw, io.BufferedReader)
        with io.TextIOWrapper(raw, _encoding(raw.peek()), errors="replace") as file:
            number = 1
            while text := file.read(_AT_ONCE):
                if "\0" in text:
                    raise InputError(
                        f"{path} is not text; give a CSV, WFDB, EDF, BDF, NumPy or MATLAB file"
                    )
                text += (rest := file.readline(_AT_ONCE))
                text = text.replace("\N{MINUS SIGN}", "-").replace("\ufeff", "")
                lines = text.removesuffix("\n").split("\n")
                if len(rest) == _AT_ONCE:
                    raise InputError(
                        f"{path}, line {number + len(lines) - 1}: over a million characters; "
                        "save a row for each sample and a column for each channel"
                    )
                yield number, lines
                number += len(lines)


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
