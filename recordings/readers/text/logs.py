"""Serial logs as plain rows: without the monitor's prefix, and without each value's label."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from auricle.recordings.clock_times import DATE, Clock
from auricle.recordings.readers.text.cells import is_content
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.samples import Growing, Samples, Spool, Stored
from auricle.spec.arrays import Floats

_HEAD_LINES = 400
_TIME = r"\d\d?:\d\d:\d\d(?:[.,:]\d+)?(?: ?[AP]M)?"
_STAMP = rf"\[?((?:(?:{DATE})[T ])?{_TIME})(?:,\d{{3}}(?=\]))?"
_ARROW = re.compile(rf"{_STAMP}\]? *(?:-+>|=>|>+|<+(?!\w)|: |- ) ?")
_SPACED = re.compile(rf"{_STAMP}(?:\] *| +)")
_LOGGED = re.compile(r"[-+]?\d*\.?\d+ *[,;\t] *\S|[^,;\t|]*[=:] ?-?\d")
# A logger's level and module, or the device's own count of lines or of time. A count before
# numbers between spaces is left, since R prints one channel's samples along such lines.
_PREFIX = re.compile(
    r"[A-Z] \(\d+\) [\w.-]+: |<\w+> [\w.-]+: "
    r"|(?:\[ *\d+(?:\.\d+)? ?(?:m?s)?\]|\d+:) +(?! |[-+.\deE]+ +[-+.\d])|\d+ *-+> *(?=.*[,;=:])"
)
_BRACKETED = re.compile(r"(?:[(\[{<]|/\*)([-+\d.,; eE]+)(?:[)\]}>]|\*/),? *")
_TAG = re.compile(r" *([^\W\d][\w ]{0,30}?) *(?:[:=>]|->) *(?=[-+]?[\d.]+ *[,;\t] *[-+]?\d[^=:]*$)")
_VALUE = rf"{_TIME}|[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?|(?i:nan)\b"
_PAIR = re.compile(
    r"(?<![\w.])([^\W\d]\w{0,30}(?: \w{1,20}){0,2}?(?: ?\([^()]{1,12}\)| ?\[[^\W\d]{1,12}\])?)"
    rf"[\"']? *(?:=|:(?!\d\d:)|\[)[ \t]*\"?({_VALUE})(?: ?(?:[muµ]?V|ms|us|%)(?!\w| *[=:]))?"
)
_LEADING = re.compile(r" *(\d+(?:\.\d+)?)[ ,;:\t]+(?=[^\W\d])")
_DIGIT = re.compile(r"\d")


class Log:
    """Text that is no such log is left as it is.

    ``names`` are the values' labels, and ``tag`` is a word that begins each row.
    """

    def __init__(self, pieces: Iterator[Piece]) -> None:
        head = next(pieces)
        lines = [line for line in head.lines[: 5 * _HEAD_LINES] if is_content(line)]
        lines = [line for line in lines[len(lines) // 4 :][-_HEAD_LINES:] if isinstance(line, str)]
        is_marked = any(re.search(r"[:=\[>({*]", line) for line in lines) and len(lines[0]) < 10_000
        lines = lines if is_marked else []
        self._stamp = _find_stamp(lines)
        bare = [_unstamped(line, self._stamp)[1] for line in lines]
        tags = Counter(found[1] for found in map(_TAG.match, bare) if found)
        self.tag = next((tag for tag, count in tags.items() if 2 * count > len(lines)), "")
        self.names = [] if self.tag else _labels(bare)
        self.is_prefixed = 2 * sum(map(str.__ne__, lines, bare)) > len(lines)
        self.clock, self._times, self._count = Clock(), Growing(Spool()), 0
        self.pieces: Iterator[Piece] = chain([head], pieces)
        if self.is_prefixed or self.tag or self.names:
            self.pieces = self._rewritten(self.pieces)

    def stamps(self, lines: Samples) -> Samples | None:
        """The times of the lines with those numbers, if the lines began with times."""
        times = self._times.first(self._count)

        def read(start: int, stop: int) -> Floats:
            rows = lines[start:stop].astype(np.int64) - 1
            return np.asarray(times[rows[0] : rows[-1] + 1][rows - rows[0]], np.float64)

        return Stored(len(lines), read) if self._stamp else None

    def _rewritten(self, pieces: Iterable[Piece]) -> Iterator[Piece]:
        """A line that has no time takes that of the line before."""
        last_s, rows = math.nan, _LabelledRows(self.names)
        for piece in pieces:
            lines, times_s = [], []
            for number, line in zip(*piece, strict=True):
                time, rest = _unstamped(line, self._stamp)
                times_s.append(last_s := self.clock(time) if time else last_s)
                if self.tag and (found := _TAG.match(rest)) and found[1] == self.tag:
                    rest = rest[found.end() :]
                lines += rows.add(number, rest) if self.names else [(number, rest)]
            self._times.append(np.array(times_s))
            self._count += len(times_s)
            yield Piece([number for number, _ in lines], [line for _, line in lines])
        yield from (Piece([number], [line]) for number, line in rows.flush())


def _find_stamp(lines: list[str]) -> re.Pattern[str] | None:
    """A time and a space alone are a prefix only if the rest is not parted by spaces too."""
    if 2 * sum(bool(_ARROW.match(line)) for line in lines) > len(lines):
        return _ARROW
    rests = [line[found.end() :] for line in lines if (found := _SPACED.match(line))]
    logged = [rest for rest in rests if _LOGGED.match(rest)]
    # Between spaces, the commas of `0,5 1,5` are decimal ones.
    logged = [rest for rest in logged if not re.match(r"[-+]?\d+,\d+ +[-+]?\d", rest)]
    is_zone = len({rest[:5] for rest in logged}) == 1 and logged[0][0] in "+-"
    return _SPACED if 2 * len(logged) > len(lines) and not is_zone else None


def _unstamped(line: str, stamp: re.Pattern[str] | None) -> tuple[str, str]:
    """Its time, and what follows that and any other prefix, without brackets around it."""
    found = stamp.match(line) if stamp else None
    time, rest = (found[1], line[found.end() :]) if found else ("", line)
    rest = rest[prefix.end() :] if (prefix := _PREFIX.match(rest)) else rest
    return time, inside[1] if (inside := _BRACKETED.fullmatch(rest)) else rest


def _pairs(line: str) -> tuple[list[tuple[str, str]], bool]:
    """Each label with its value, and whether they account for all of the line's figures."""
    leading = _LEADING.match(line)
    rest = line[leading.end() :] if leading else line
    parts = _PAIR.split(rest[:10_000])
    pairs = list(zip(parts[1::3], parts[2::3], strict=True))
    if leading and len(pairs) < 2 and not re.search("[,;\t]", leading[0]):
        return pairs, False
    return [("", leading[1]), *pairs] if leading else pairs, not _DIGIT.search("".join(parts[::3]))


def _labels(lines: list[str]) -> list[str]:
    """In the order in which they come. A rare one belongs to a message."""
    found = [pairs for pairs, is_whole in map(_pairs, lines) if pairs and is_whole]
    counts = Counter(label for pairs in found for label, _ in pairs)
    if 2 * len(found) <= len(lines) or max(counts.values()) < 3:
        return []
    labels = [label for label, count in counts.items() if 10 * count > max(counts.values())]
    fullest = [label for label, _ in max(found, key=len) if label in labels]
    return list(dict.fromkeys([*fullest, *labels]))


class _LabelledRows:
    """A row may take several lines. It ends when it is full, or when a label comes again."""

    def __init__(self, labels: list[str]) -> None:
        self._labels = labels
        self._row: dict[str, str] = {}
        self._number, self._has_begun = 0, False

    def add(self, number: int, line: str) -> list[tuple[int, str]]:
        """The lines that are ready, with their numbers."""
        pairs, is_whole = _pairs(line) if is_content(line) else ([], False)
        known = [(label, value) for label, value in pairs if label in self._labels]
        is_cut = not self._has_begun and len(known) < len(pairs)
        if is_cut or not (known and is_whole):
            # Figures that have lost their label must not pass for the first column's.
            is_damaged = known or re.match(r" *[-+.,\d]", line)
            return [(number, "?" if is_damaged else line)]
        ready, self._has_begun = [], True
        if any(label in self._row for label, _ in known):
            ready += self.flush()
        for label, value in known:
            if label in self._row:
                ready += self.flush()
            self._number = self._number if self._row else number
            self._row[label] = value
        return ready + self.flush() if len(self._row) == len(self._labels) else ready

    def flush(self) -> list[tuple[int, str]]:
        row, self._row = self._row, {}
        line = "\t".join(row.get(label, "") for label in self._labels).rstrip("\t")
        return [(self._number, line)] if row else []
