"""A WFDB header, by PhysioNet's header(5).

The wfdb package misreads exponents, drops what is not ASCII, and stops at punctuation in a unit.
"""

import codecs
import math
import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from auricle.recordings.dates import date_by
from auricle.recordings.readers.labels import decoded
from auricle.spec.errors import InputError

_NULL = "~"
_DEFAULT_GAIN = 200.0
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SIGNAL = re.compile(
    r"(?P<file>\S+)\s+(?P<format>\d+)(?:x(?P<per_frame>\d+))?(?::(?P<skew>\d+))?"
    r"(?:\+(?P<offset>\d+))?"
    rf"(?:\s+(?=[-+.\d(/])(?P<gain>{_NUMBER})?(?:\((?P<baseline>{_NUMBER})\))?(?:/(?P<unit>\S*))?"
    r"|(?!\s+[-+.\d(/]))"  # A gain that cannot be read must not pass for a name.
    rf"(?P<numbers>(?:\s+{_NUMBER}(?!\S)){{0,5}})(?:\s+(?P<name>[^\t]*).*)?",
    re.ASCII,
)


class Signal(NamedTuple):
    """A null signal has no ``file``. ``skew`` is in frames, and ``offset`` in bytes."""

    file: Path | None
    format: str
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: float
    initial: float
    unit: str
    name: str


class Header(NamedTuple):
    """``width`` counts the signals. A segment is its header, or None for a gap, and its length."""

    frame_hz: float | None
    frames: int | None
    width: int
    signals: list[Signal]
    segments: list[tuple[Path | None, int]]
    date: datetime | None


def find_header(path: Path) -> Path | None:
    """The header of the record that ``path`` names, by header, signal file or bare name."""
    if path.suffix != ".hea" and path.suffix.lower() == ".hea":
        raise InputError(f"{path}: WFDB needs the ending in lower case; rename it to .hea")
    if path.suffix in (".hea", ".dat", ".mat"):
        header = path.with_suffix(".hea")
    elif not path.is_file():
        header = Path(f"{path}.hea")
    else:
        return None
    return header if header.is_file() else None


def read_header(path: Path) -> Header:
    """Raises ValueError if it is damaged."""
    raw = path.read_bytes().removeprefix(codecs.BOM_UTF8).replace(b"\x1a", b"")
    lines = [decoded(line.strip()) for line in raw.splitlines()]
    first, *lines = [line for line in lines if line and not line.startswith("#")] or [""]
    found = re.match(r"[^\s/]+(?:/(\d+))?\s+(\d+)(?:\s+(\S+))?(?:\s+(\d+))?", first)
    if not found:
        raise ValueError("its first line does not give a name and a number of signals")
    is_split, count = bool(found[1]), int(found[2])
    wanted = int(found[1] or count)
    if len(lines) < wanted:
        raise ValueError(f"it describes {len(lines)} of {wanted} signals or segments")
    return Header(
        _rate_hz(found[3] or ""),
        int(found[4] or 0) or None,
        count,
        [] if is_split else [_signal(path.parent, line) for line in lines[:wanted]],
        [_segment(path.parent, line) for line in lines[:wanted]] if is_split else [],
        date_by("%H:%M:%S %d/%m/%Y", re.sub(r"\.\d+", "", " ".join(first.split()[4:6]))),
    )


def named_files(path: Path) -> list[Path]:
    """The signal files that a header lists, or its segments' headers. None if it is damaged."""
    try:
        header = read_header(path)
    except (OSError, ValueError):
        return []
    files = (*(signal.file for signal in header.signals), *(file for file, _ in header.segments))
    return list(dict.fromkeys(filter(None, files)))


def record_files(path: Path) -> tuple[Path, ...]:
    """The header, and every file that it leads to."""
    named = named_files(path)
    within = (file for each in named if each.suffix == ".hea" for file in named_files(each))
    return tuple(dict.fromkeys((path, *named, *within)))


def _rate_hz(field: str) -> float | None:
    """A counter's frequency may follow it, after a slash."""
    found = re.match(rf"({_NUMBER})(?:/|$)", field)
    if not (found and 0 < (hz := float(found[1])) < math.inf):
        return None
    return int(hz) if round(hz, 8) == int(hz) > 0 else hz


def _signal(folder: Path, line: str) -> Signal:
    if not (found := _SIGNAL.fullmatch(line)):
        raise ValueError(f"{line[:80]!r} does not describe a signal")
    numbers = [float(each) for each in found["numbers"].split()]
    zero = numbers[1] if len(numbers) > 1 else 0.0
    is_null = found["file"] == _NULL or not int(found["format"])
    return Signal(
        file=None if is_null else folder / found["file"],
        format=found["format"],
        per_frame=int(found["per_frame"] or 1) or 1,
        skew=int(found["skew"] or 0),
        offset=int(found["offset"] or 0),
        gain=float(found["gain"] or 0) or _DEFAULT_GAIN,
        baseline=float(found["baseline"] or zero),
        initial=numbers[2] if len(numbers) > 2 else zero,
        unit=found["unit"] or "mV",
        name=found["name"] or "",
    )


def _segment(folder: Path, line: str) -> tuple[Path | None, int]:
    if not (found := re.match(r"(\S+)\s+(\d+)", line)):
        raise ValueError(f"{line[:80]!r} does not describe a segment")
    return None if found[1] == _NULL else folder / f"{found[1]}.hea", int(found[2])
