"""What the reader skipped or doubted, gathered so that it is said once."""

import logging
from collections import Counter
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


class Notices:
    """For each of this module's phrases, the first runs of lines are kept and the rest counted."""

    def __init__(self) -> None:
        self.spans: dict[str, list[list[int]]] = {}
        self.remarks: list[str] = []
        self._more = Counter[str]()

    def add(self, what: str, *numbers: int) -> None:
        for number in numbers:
            spans = self.spans.setdefault(what, [])
            if spans and 0 <= number - spans[-1][1] <= 1:
                spans[-1][1] = number
            elif len(spans) < _MOST_SPANS:
                spans.append([number, number])
            else:
                self._more[what] += 1

    def say(self, path: Path) -> None:
        skipped = []
        for what, spans in self.spans.items():
            lines = ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in spans)
            lines += f" and {self._more[what]} more" * (what in self._more)
            skipped.append(what.format(f"line {lines}" if lines.isdigit() else f"lines {lines}"))
        for text in filter(None, dict.fromkeys(["; ".join(skipped), *self.remarks])):
            logging.getLogger("auricle").info("%s: %s.", path, text)
