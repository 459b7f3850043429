"""The files of a WFDB record. Finding them needs no library, which would be slow to import."""

import math
from contextlib import suppress
from pathlib import Path

from auricle.recordings.decode import decoded
from auricle.spec.errors import InputError

NULL = "~"


def find_header(path: Path) -> Path | None:
    """The header of the record that ``path`` names, by header, signal file or bare name."""
    if path.suffix != ".hea" and path.suffix.lower() == ".hea":
        raise InputError(f"{path}: WFDB needs the ending in lower case; rename it to .hea")
    is_part = path.suffix in (".hea", ".dat", ".mat")
    header = path.with_suffix(".hea") if is_part else Path(f"{path}.hea")
    return header if header.is_file() and (is_part or not path.is_file()) else None


def fields_of(header: Path) -> tuple[list[str], list[list[str]]]:
    """Of its first line, and the first two and the rest of each signal's or segment's."""
    lines = map(str.strip, decoded(header.read_bytes()).replace("\x1a", "").splitlines())
    first, *others = [line for line in lines if line and not line.startswith("#")] or [""]
    if len(record := first.split()) < 2:
        raise ValueError("its first line does not give a name and a number of signals")
    if len(others) < (wanted := int(record[0].partition("/")[2] or record[1])):
        raise ValueError(f"it describes {len(others)} of {wanted} signals or segments")
    return record, [line.split(maxsplit=2) for line in others[:wanted]]


def frame_rate_hz(record: list[str]) -> float | None:
    """WFDB's default of 250 Hz is not assumed. A counter's frequency may follow a slash."""
    with suppress(ValueError, IndexError):
        if 0 < (hz := float(record[2].partition("/")[0])) < math.inf:
            return int(hz) if round(hz, 8) == int(hz) > 0 else hz
    return None


def is_null(signal: list[str]) -> bool:
    return signal[0] == NULL or signal[1][0] == "0"


def named_files(header: Path) -> list[Path]:
    """The signal files that it lists, or its segments' headers. None if it is damaged."""
    with suppress(OSError, ValueError, IndexError):
        record, lines = fields_of(header)
        names = [f"{name}.hea" for name, *_ in lines if name != NULL]
        names = names if "/" in record[0] else [each[0] for each in lines if not is_null(each)]
        return [header.parent / name for name in dict.fromkeys(names)]
    return []


def record_files(header: Path) -> tuple[Path, ...]:
    """The header, and every file that it leads to."""
    named = named_files(header)
    within = (file for each in named if each.suffix == ".hea" for file in named_files(each))
    return tuple(dict.fromkeys((header, *named, *within)))
