"""What the reader skipped or doubted, gathered so that it is said once."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

HEADING = "skipped {} above the samples"
CUT = "skipped {}, cut short"
FOOTER = "skipped {} after the last whole row"
MESSAGE = "skipped {} of text among the samples, as taking no time"
REPEATED = "skipped a further heading on {}"
NOTE = "skipped the text after the samples on {}"
DAMAGED = "skipped {}, damaged, and left a gap there"
SHORT = "took the cells left off {} for missing samples"
_MOST_SPANS = 6


class Lines:
    """Rising line numbers. The first few runs of them are kept, and the rest are counted."""

    def __init__(self) -> None:
        self._spans: list[list[int]] = []
        self._more = 0

    def add(self, number: int) -> None:
        if self._spans and 0 <= number - self._spans[-1][1] <= 1:
            self._spans[-1][1] = number
        elif len(self._spans) < _MOST_SPANS:
            self._spans.append([number, number])
        else:
            self._more += 1

    def __str__(self) -> str:
        spans = ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in self._spans)
        more = f" and {self._more} more" if self._more else ""
        return f"line {spans}" if spans.isdigit() else f"lines {spans}{more}"


class Notices:
    def __init__(self) -> None:
        self._lines: dict[str, Lines] = {}
        self._remarks: dict[str, None] = {}

    def add(self, what: str, number: int) -> None:
        """``what`` is one of this module's phrases."""
        self._lines.setdefault(what, Lines()).add(number)

    def remark(self, text: str) -> None:
        self._remarks[text] = None

    def forget_heading(self) -> None:
        self._lines.pop(HEADING, None)

    def say(self, path: Path) -> None:
        skipped = "; ".join(what.format(lines) for what, lines in self._lines.items())
        for text in filter(None, [skipped, *self._remarks]):
            logging.getLogger("auricle").info("%s: %s.", path, text)


@contextmanager
def unsaid() -> Iterator[None]:
    """For a trial reading, whose notices the real one will give."""

    own = threading.get_ident()

    def is_anothers(record: logging.LogRecord) -> bool:
        return record.thread != own

    logging.getLogger("auricle").addFilter(is_anothers)
    try:
        yield
    finally:
        logging.getLogger("auricle").removeFilter(is_anothers)
