"""The results in a folder, of any release, each with the time at which its recording began."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec
import numpy as np

from auricle.analysis.trend.days import Dated, Window, measures_of
from auricle.recordings.dates import date_in, date_of_axis, is_real
from auricle.recordings.readers.folders import is_clutter
from auricle.spec.errors import InputError

_ENDING = ".result.json"
_NEWEST_FORMAT = 1
_LONGEST = timedelta(days=366)
_NO_DATE = (
    "it has no date; put one in its name, as in 2027-01-31{}, or replay its recording with --date"
)


class _Version(msgspec.Struct):
    format: int


class _Stored(_Version):
    """The rest of the file is passed over, which is most of it."""

    source: str
    windows: Annotated[list[Window], msgspec.Meta(min_length=1)]
    synthetic: bool = False
    matches_golden: bool | None = None
    date: datetime | None = None


class Found(NamedTuple):
    """``left_out`` says why, for each file's name."""

    results: list[Dated]
    left_out: dict[str, str]


def read_results(folder: Path) -> Found:
    """At any depth. The synthetic subject's count only where there are no others."""
    if not folder.is_dir():
        raise InputError(f"{folder} is no folder; give the one that holds a wearer's results")
    kept: dict[object, Dated] = {}
    left_out = {}
    for path in sorted(folder.rglob(f"*{_ENDING}")):
        name = path.relative_to(folder)
        try:
            if not any(map(is_clutter, name.parts)):
                same, dated = _read(path, name)
                if (first := kept.setdefault(same, dated)) is not dated:
                    raise InputError(f"it is of the same recording as {first.name}")
        except InputError as error:
            left_out[str(name)] = str(error)
    real = [each for each in kept.values() if not each.synthetic]
    for each in (each for each in kept.values() if real and each.synthetic):
        left_out[each.name] = "it is the synthetic subject's"
    return Found(real or [*kept.values()], left_out)


def _read(path: Path, name: Path) -> tuple[object, Dated]:
    """After what tells its recording from any other."""
    stored = _decoded(path)
    if stored.matches_golden is False:
        raise InputError("its RTL and golden model differed")
    first_s = stored.windows[0].start_s
    named = (date_in(each) for each in (*reversed(name.parts), stored.source))
    began = stored.date or date_of_axis(first_s) or next(filter(is_real, named), None)
    if not began:
        raise InputError(_NO_DATE.format(_ENDING))
    spans_s = np.array([(each.start_s, each.end_s) for each in stored.windows]) - first_s
    is_in_order = (np.diff(spans_s) >= 0).all() and spans_s.min() >= 0
    if not (is_in_order and spans_s.max() < _LONGEST.total_seconds() and is_real(began)):
        raise InputError("it is damaged, as its times cannot be")
    # A time in UTC says nothing of the wearer's zone, so the base station's stands in.
    began = (began.astimezone() if began.tzinfo == UTC else began).replace(tzinfo=None)
    dated = Dated(str(name), stored.synthetic, began, spans_s, measures_of(stored.windows))
    return (stored.source, began, round(spans_s.max())), dated


def _decoded(path: Path) -> _Stored:
    try:
        text = path.read_bytes()
        try:
            stored = msgspec.json.decode(text, type=_Stored)
        except msgspec.ValidationError:
            _check(msgspec.json.decode(text, type=_Version))
            raise
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})") from error
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"it is damaged ({error})") from error
    _check(stored)
    return stored


def _check(stored: _Version) -> None:
    if stored.format > _NEWEST_FORMAT:
        raise InputError(f"its format is {stored.format}, which needs a newer Auricle")
