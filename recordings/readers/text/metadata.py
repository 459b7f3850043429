"""The rate, names and units that the lines above the samples give."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import pairwise

from auricle.recordings.dates import date_in
from auricle.recordings.names import seconds_per_unit, usual_role

COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?])|%|//|/\*|(?:;+|--|!|\*) *(?=[^\W\d]{2}))")
UNIT = re.compile(
    r"[munµμk]?(?:V|S|g|G|Pa)|[munµμ]A|NU"
    r"|(?i:(?:milli|micro|m)?volts?|mmHg|cmH2O|bpm|counts?|ad[cu]|lsb|a\.u\.)"
    r"|[muµμn]?s|(?i:(?:milli|micro|[muµμn])?sec(?:ond)?s?|min)|%|m/s\^?[2²]|°C"
)
_LONGEST = 20_000
_NUMBER = r"(?<![-\d])(?<![^.]\.)(?P<number>\d{1,12}(?:[.,]\d+)?(?:e[-+]?\d\d?\d?)?)(?!\d|[.:/-]\d)"
_IS = r"[\W_]{0,80}?(?:(?:is|of) )?"
_HERTZ = r"k?(?:hz|hertz)|k|k?sps|s(?:a|amples)? ?(?:/|per) ?s(?:ec(?:ond)?)?"
_SECONDS = r"(?:[muµμn]|milli|micro)?s(?:ec(?:ond)?s?)?"


def _stating(key: str, unit: str) -> re.Pattern[str]:
    """A key and its number. The unit may stand before the number or after it."""
    return re.compile(
        rf"(?:{key})(?:[ _(\[]*(?:in )?(?P<before>{unit})[)\]]?)?{_IS}{_NUMBER}"
        rf"(?:[\s,;(\[]*(?P<after>{unit})\b|(?= *(?:$|[\t,;|\"')}}<]|\w+ ?[=:])))",
        re.IGNORECASE,
    )


_START = r"(?:^|[^\w\s]|\t)\s*"
_RATES = (
    _stating(
        r"(?<!re)(?<!sub)(?<!down)(?<!over)sampl(?:e|ing)[ _.-]?(?:rate|freq(?:uency)?)"
        r"|samples[ _]?per[ _]?sec(?:ond)?|\bf_?s",
        _HERTZ,
    ),
    _stating(
        rf"{_START}(?:s_?rate|sfreq|sr|sps|odr|(?:data|scan|acquisition|output)[ _]?rate|rate)"
        r"|abtast\w+|messrate|[ée]chantillonnage|muestreo|campionamento|amostragem",
        _HERTZ,
    ),
)
_INTERVALS = (
    _stating(
        r"sampl(?:e|ing)[ _.-]?(?:interval|period)"
        rf"|{_START}(?:interval|dt|delta[ _]?[tx]|time[ _]?step|x?[ _]?increment)",
        _SECONDS,
    ),
    re.compile(rf"(?P<before>){_NUMBER} ?(?P<after>{_SECONDS}) ?(?:/|per) ?sample", re.IGNORECASE),
)
_ANY_HERTZ = re.compile(rf"(?P<before>){_NUMBER}\s?(?!k\b)(?P<after>{_HERTZ})\b", re.IGNORECASE)
_OTHER_HERTZ = re.compile(
    r"filt|notch|pass|cut|band|mains|line|clock|[hl]pf?\b|bw\b|carrier|pwm|\d ?(?:-|to) ?\d",
    re.IGNORECASE,
)
# A line with the start as a Unix time, and a line with the rate, each once for every column.
_BARE_RATE = re.compile(
    r"([12]\d{9}(?:\.\d+)?)(?:, ?\1)*\n(?P<hertz>[1-9]\d{0,3}(?:\.0+)?)(?:, ?(?P=hertz))*"
)
_NAMES_KEY = re.compile(
    r"(?:channel|column|signal|col)[ _]?(?:title|name|label|header)s?"
    r"|labels?|names|titles|columns?|channels?|signals?|leads?|fields",
    re.IGNORECASE,
)
_UNITS_KEY = re.compile(r"(?:\w+[ _])?(?:channel)?units?(?:[ _]?(?:names?|labels?))?", re.I)
_NUMBERED_KEY = re.compile(r"(?:column|col|channel|ch|signal)[ _]?(\d{1,3})(?:[ _]?name)?", re.I)
_PAIR = re.compile(r"[\"']?([^\W\d][\w ]{0,40}?)[\"']? *(?::=|[:=]|(?=[\t,;]))[ ]*[\t,;]?(.*)")
_JSON_LIST = re.compile(r"[\"'](\w[\w ]{0,40})[\"'] *: *(\[[^\[\]]*\])")
_DATED = re.compile(
    r"(?:(?:record(?:ed|ing)|start)(?:[ _](?:date|time|at|on))*|(?:^|\")date(?:[ _]?time)?)"
    r"\W{1,5}(\d{4}[-/.]\d\d?[-/.]\d\d?)",
    re.IGNORECASE,
)
_TIMED = re.compile(r'"time": ?"([\d:]+)')


def uncommented(line: str) -> str:
    return line.lstrip(" #%/;*!-") if COMMENT.match(line) else line


def is_units(row: list[str]) -> bool:
    """Whether it has a unit and no usual name. ``V`` is a name too, and ``seconds`` often is."""
    others = [cell for cell in row if not re.fullmatch(rf"[(\[].*[)\]]|{UNIT.pattern}", cell)]
    is_named = any(usual_role(cell) or seconds_per_unit(cell) for cell in others)
    return len(others) + row.count("seconds") < len(row) and not is_named


class Metadata:
    """Of lines like ``key=value``, ``key: value`` and ``key,value``, which may be comments."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = [uncommented(line[:_LONGEST]).strip(" ") for line in lines if line.strip()]
        self._pairs = list(_pairs(self._lines))
        self.rates_hz = self._rates_hz()

    @property
    def rate_hz(self) -> float | None:
        """None unless just one is stated."""
        return min(self.rates_hz) if len(self.rates_hz) == 1 else None

    def _rates_hz(self) -> set[float]:
        """By the plainest kind of key that is there."""
        lines = [*self._lines, *_keys_above_values(self._lines)]
        for pattern in (*_RATES, *_INTERVALS):
            stated = (found for line in lines for found in pattern.finditer(line))
            hertz = map(_interval_hz if pattern in _INTERVALS else _hertz, stated)
            if rates_hz := set(filter(None, hertz)):
                return rates_hz
        return set()

    def bare_rate_hz(self) -> float | None:
        found = _BARE_RATE.fullmatch("\n".join(self._lines))
        return float(found["hertz"]) if found else None

    def likely_rate(self) -> tuple[str, float] | None:
        """The one line with a frequency that is not the mains' or a filter's, and its hertz."""
        if bare_hz := self.bare_rate_hz():
            return self._lines[1], bare_hz
        found = [
            (line, hertz)
            for line in self._lines
            if not _OTHER_HERTZ.search(line)
            for hertz in map(_hertz, _ANY_HERTZ.finditer(line))
            if hertz > 60
        ]
        return found[0] if len(set(found)) == 1 else None

    def names(self) -> list[list[str]]:
        """Each list of names that is given, the last one first."""
        lists = [
            values
            for key, values in reversed(self._pairs)
            if (_NAMES_KEY.fullmatch(key) or _is_numbered_as(key, values))
            and values
            and not (len(values) == 1 and values[0].isdigit())
        ]
        numbered = {
            int(found[1]): values[0]
            for key, values in self._pairs
            if (found := _NUMBERED_KEY.fullmatch(key)) and values
        }
        others = [[name for _, name in sorted(numbered.items())], self.listing()[::2]]
        roles = [
            values
            for key, values in self._pairs
            if (len(values) > 1 or key.casefold() == "name") and all(map(usual_role, values))
            if not (usual_role(key) or seconds_per_unit(key))
        ]
        return [*lists, *filter(None, others), *roles]

    def listing(self) -> list[str]:
        """After a line like "2 channels", each one's name and then its unit, a line apiece."""
        for at, line in enumerate(self._lines, 1):
            if found := re.fullmatch(r"(\d{1,3}) channels?\W*", line):
                listed = [each.strip("\t,; ") for each in self._lines[at : at + 2 * int(found[1])]]
                return listed if len(listed) == 2 * int(found[1]) else []
        return []

    def units(self) -> list[str]:
        """Those that are named, and where one is left open, that of the channel's range."""
        named = self.listing()[1::2]
        ranges: list[str] = []
        for key, values in self._pairs:
            is_volts = bool(values) and all(re.fullmatch("[muµμ]V", each) for each in values)
            if _UNITS_KEY.fullmatch(key) or (is_volts and not named and not usual_role(key)):
                named = [each.strip("*") for each in values]
            elif key.casefold() == "range":
                ranges = [re.sub(r"^[-+±\d.,* ]*", "", each) for each in values]
        if len(named) == len(ranges):
            return [unit or other for unit, other in zip(named, ranges, strict=True)]
        return named or [each if UNIT.fullmatch(each) else "" for each in ranges]

    def date(self) -> datetime | None:
        """When the recording began, if a line says so with the year first."""
        for line in self._lines:
            if found := _DATED.search(line):
                at = _TIMED.search(line)
                return date_in(f"{found[1]} {at[1]}" if at else line[found.start(1) :])
        return None

    def start_s(self) -> float | None:
        """When the samples began, if that is given as a spreadsheet counts days."""
        for key, values in self._pairs:
            if "datetime" in key.casefold() and values:
                days = re.fullmatch(r"\d+[.,]\d+(?:e\+?\d{1,3})?", values[0], re.IGNORECASE)
                return float(days[0].replace(",", ".")) * 86_400 if days else None
        return None


def _pairs(lines: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Each key and its values. A list that ends in a comma goes on in the next line."""
    joined: list[str] = []
    for line in lines:
        is_open = joined and re.search(r"[=:].*(?:[^,],|\[)$", joined[-1][-1000:])
        if is_open and not re.search("[=:]", line):
            joined[-1] += f" {line}"
        else:
            joined.append(line)
    for line in joined:
        lists = _JSON_LIST.findall(line)
        parts = re.split(r"(?<=[^\s=])[ ,;]+(?=\w+=)", line) if re.match(r"\w+=", line) else [line]
        for key, text in lists or [pair.groups() for pair in map(_PAIR.match, parts) if pair]:
            yield key.strip(), _values(text)


def _is_numbered_as(key: str, values: list[str]) -> bool:
    """In any language, a line like "Lead,Lead II" names a lead."""
    return len(values) == 1 and values[0].removeprefix(key) in (" I", " II", " III")


def _values(text: str) -> list[str]:
    text = text.strip(" ").rstrip(",;\t")
    text = text[1:].removesuffix("]") if text.startswith("[") else text
    separator = next((each for each in "\t;,|" if each in text), None)
    words = text.split()
    is_list = len(words) > 1 and all(
        UNIT.fullmatch(word) or word == "time" or usual_role(word) for word in words
    )
    is_amount = re.fullmatch(r"\d+,\d+ \S+", text)
    values = text.split(separator) if (separator or is_list) and not is_amount else [text]
    return [value.strip(" \"'") for value in values]


def _keys_above_values(lines: list[str]) -> Iterator[str]:
    for upper, lower in pairwise(lines):
        keys, values = (re.split("[\t,;]", line.rstrip("\t,;")) for line in (upper, lower))
        if len(keys) == len(values) and not re.search(r"\b\d", upper):
            yield from map("{}={}".format, keys, values)


def _hertz(found: re.Match[str]) -> float:
    if (found["after"] or found["before"] or "").casefold().startswith("k"):
        return 1000 * float(found["number"].replace(",", "."))
    if re.fullmatch(r"[1-9],\d00|10,000", found["number"]):
        return float(found["number"].replace(",", ""))
    return float(found["number"].replace(",", "."))


def _interval_hz(found: re.Match[str]) -> float:
    """0 if it has no unit, unless it is so small that only seconds make sense."""
    unit = (found["after"] or found["before"] or "").casefold()
    value = float(found["number"].replace(",", "."))
    if not value or (not unit and value > 0.05):
        return 0
    prefix = "u" if unit.startswith(("micro", "\N{GREEK SMALL LETTER MU}")) else unit[:1]
    rate_hz = {"m": 1e3, "u": 1e6, "n": 1e9}.get(prefix, 1) / value
    return (
        float(round(rate_hz)) if abs(rate_hz - round(rate_hz, 0)) < 2e-5 * rate_hz < 1 else rate_hz
    )
