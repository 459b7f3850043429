"""The true heart rate that the hub's rates are scored against, and where a recording's is kept."""

import importlib
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from auricle.recordings import annotations, names
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers.kinds import has_known_ending, kind_of, stem_of
from auricle.recordings.readers.text import read_table
from auricle.recordings.readings import QUANTITIES
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Samples
from auricle.recordings.table import Column
from auricle.recordings.timebase.clocks import seconds_of, time_columns
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

WINDOW_S, STEP_S = 8, 2
Columns = list[Column]

*_, _LEAST_BPM, _MOST_BPM = QUANTITIES["heart_rate_bpm"]
_SAME_S = 1e-3
_MOST_VALUES = 2_000_000
_OF = r"(ecg|ekg|ref|reference|true|truth|chest)"
_RATE = re.compile(rf"({_OF} )?(hr|heart ?rate|bpm)( bpm)?( {_OF})?( 0)?")
_BEATS = re.compile(
    rf"({_OF} )?(r ?peaks?|peaks|beats?|qrs|r(?= times?))( ?times?)?( s| sec| seconds)?|time ecg"
)
# A recording's name, and that of the file beside it that holds its reference.
_PAIRS = (
    (r"data(.+)", r"ref\1"),
    (r"test(.+)", r"true\1"),
    (r"(.+)_signals", r"\1_numerics"),
    (r"(.+)", r"\1_bpmtrace"),
    (r"(.+)", r"\1_ref"),
    (r"(.+)", r"ref_\1"),
)


class RateReference(NamedTuple):
    """Beats, readings of the moment, or the rates of the windows that end at ``time_s``."""

    source: str
    kind: Literal["beats", "readings", "windows"]
    time_s: Floats
    bpm: Floats = np.zeros(0)

    def over(self, ends_s: Floats) -> Floats:
        """The rate in the window that ends at each time, or NaN where it is unknown."""
        reach_s = 2 * _SAME_S if self.kind == "windows" else WINDOW_S
        first, stop = (
            self.time_s.searchsorted(at + _SAME_S, "right") for at in (ends_s - reach_s, ends_s)
        )
        if self.kind == "beats":
            span_s = self.time_s.take(stop - 1, mode="clip") - self.time_s.take(first, mode="clip")
            total, count = 60.0 * (stop - first - 1), np.where(stop - first > 1, span_s, 0)
        else:
            sums = np.append(0, self.bpm.cumsum())
            total, count = sums[stop] - sums[first], stop - first
        return np.asarray(total / np.where(count > 0, count, np.nan), np.float64)


def find_reference(path: Path, recording: Recording) -> tuple[RateReference, list[Path]]:
    """The reference of the recording at ``path``, and the other file that holds it, if any."""
    marks = [path.with_suffix(".atr")] if path.suffix == ".hea" else []
    for file in (*filter(Path.is_file, marks), *beside(path)):
        return read_reference(file, recording), [file]
    if found := next(_inside(path, recording), None):
        return found, []
    raise InputError(
        f"{path} has no reference: no beat annotations, no REF file beside it, and no beat times "
        "or heart rate in it; give --reference FILE"
    )


def reference_stems(path: Path) -> list[str]:
    """The names that a recording's reference may have, in lower case and without an ending."""
    stem = stem_of(path).casefold()
    return [found.expand(other) for own, other in _PAIRS if (found := re.fullmatch(own, stem))]


def beside(path: Path) -> list[Path]:
    """The files next to a recording that are named as its reference, the likeliest first."""
    with reading_errors(path.parent):
        files = sorted(filter(has_known_ending, path.parent.iterdir()))
    return [f for stem in reference_stems(path) for f in files if stem_of(f).casefold() == stem]


def read_reference(path: Path, recording: Recording) -> RateReference:
    """From beat annotations, or from text, MATLAB or NumPy. Times are on the recording's axis."""
    if not path.is_file():
        raise InputError(f"{path} is no file; give --reference a file of heart rates or beat times")
    if path.suffix == ".atr":
        marked = annotations.read_reference(path.with_suffix(".hea"), recording.channels[0].rate_hz)
        return RateReference(path.name, "beats", recording.start_s + marked.beats_s)
    with reading_errors(path):
        columns = _table(path) if kind_of(path) == "text" else _vectors(path)
    if found := next(_named(path.name, columns, recording.start_s), None):
        return found
    if len(columns) != 1 or _are_row_times(*columns[0][:2]):
        raise InputError(
            f"{path} is no reference; give columns time_s and heart_rate_bpm, or just one column "
            "of rates or of beat times, in text, MATLAB or NumPy"
        )
    values = columns[0][1][:]
    known = values[np.isfinite(values)]
    # A heart rate may rise for a while, but not from below any rate, nor for a minute on end.
    rises = len(known) > 1 and (np.diff(known) > 0).all()
    if rises and (len(known) > 30 or not 25 <= known[0] <= known[-1] <= _MOST_BPM):
        return _beats(path.name, known)
    return _rates(path.name, values, None, recording.start_s)


def _table(path: Path) -> Columns:
    """In a lone column, a blank line or a cell that passed for the heading would shift rates."""
    table, preamble, _ = read_table(path)
    columns, place = [each for each in table.columns if not each.is_clock], table.place
    named = [_is_named(_RATE, line) for line in preamble]
    if len(columns) == 1 and any(named) and not named[-1]:
        raise InputError(
            f"{place(0)}: the line above is no rate; remove it, or write 0 for a window without one"
        )
    if len(columns) == 1 and not (np.diff(values := columns[0][1][:]) > 0).all():
        lines = [int(place(row).rpartition(" ")[2]) for row in range(len(values))]
        if len(set(steps := np.diff(lines))) > 1:
            raise InputError(
                f"{place(int(steps.argmax()))}: the next line is empty; "
                "remove it, or write 0 for a window without a rate"
            )
    return columns


def _are_row_times(name: str, values: Samples) -> bool:
    """As are left of a table that lost its rates. No heart is so even."""
    steps = np.diff(_finite(values[:]))
    return bool(names.seconds_per_unit(name)) and bool(np.allclose(steps, steps[:1]))


def _vectors(path: Path) -> Columns:
    """Those of a MATLAB or NumPy file."""
    if (kind := kind_of(path)) not in ("matlab", "numpy_file"):
        return []
    arrays = importlib.import_module(f"auricle.recordings.readers.{kind}").named_arrays(path)
    return [
        Column(name.rpartition(".")[2], np.ravel(each[...]).astype(np.float64))
        for name, each in arrays.items()
        if each.dtype.kind in "iuf"
        and 1 < math.prod(each.shape) == max(each.shape)
        and max(each.shape) <= _MOST_VALUES
    ]


def _inside(path: Path, recording: Recording) -> Iterator[RateReference]:
    """Beats come before rates."""
    start_s = recording.start_s
    own = {channel.name.rpartition(".")[2] for channel in recording.channels}
    with reading_errors(path):
        others = [column for column in _vectors(path) if column[0] not in own]
    for channel in (each for each in recording.channels if _is_named(_BEATS, each.name)):
        values = channel.samples[:]
        known = values[np.isfinite(values)]
        if len(known) > 1 and (np.diff(known) > 0).all():
            yield _beats(channel.name, known)
        elif set(np.unique(known)) == {0, 1}:
            marks = np.flatnonzero(np.diff((values == 1).astype(int), prepend=0) > 0)
            yield _beats(channel.name, start_s + marks / channel.rate_hz)
    yield from _named("", others, start_s)
    for name, *_ in _surest([Column(each.name, each.samples) for each in recording.channels]):
        channel = next(each for each in recording.channels if each.name == name)
        step = max(int(channel.rate_hz / 10), 1)
        values = channel.samples[::step]
        yield _rates(name, values, start_s + np.arange(len(values)) * step / channel.rate_hz, 0)


def _named(file: str, columns: Columns, start_s: float) -> Iterator[RateReference]:
    for name, values, *_ in columns:
        if _is_named(_BEATS, name) and (np.diff(known := _finite(values[:])) > 0).all():
            yield _beats(file or name, known)
    for name, values, *_ in _surest(columns):
        alike = [column for column in columns if len(column[1]) == len(values)]
        times = seconds_of(alike)
        if times is None and time_columns(alike):
            raise InputError(f"{file or name}: its times have no unit; name their column time_s")
        yield _rates(file or name, values[:], None if times is None else times[:], start_s)


def _finite(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def _is_named(pattern: re.Pattern[str], name: str) -> bool:
    bare = re.sub(r"[(\[].*", "", name.rpartition(".")[2] or name)
    return bool(pattern.fullmatch(" ".join(names.words(bare))))


def _surest(columns: Columns) -> Columns:
    """The column of heart rates, if there is one. Of several, that which is named as the truth."""
    found = [column for column in columns if _is_named(_RATE, column[0])]
    found = [column for column in found if re.search(_OF, column[0].casefold())] or found
    if len(found) > 1:
        given = " and ".join(repr(name) for name, *_ in found)
        raise InputError(f"{given} could each be the reference; give --reference with just one")
    return found


def _beats(source: str, time_s: Floats) -> RateReference:
    if len(time_s) < 2 or not 60 / _MOST_BPM <= np.median(np.diff(time_s)) <= 60 / _LEAST_BPM:
        raise InputError(f"{source}: these are no heart's beats; give their times in seconds")
    return RateReference(source, "beats", time_s)


def _rates(source: str, bpm: Floats, time_s: Floats | None, start_s: float) -> RateReference:
    """Without times, or with just those of the hub's own rates, each is a whole window's."""
    ends_s = start_s + WINDOW_S + STEP_S * np.arange(len(bpm), dtype=np.float64)
    time_s = ends_s if time_s is None else time_s
    given = ~np.isnan(bpm) & (bpm != 0)
    wrong = given & ~((bpm >= _LEAST_BPM) & (bpm <= _MOST_BPM) & np.isfinite(time_s))
    if wrong.any():
        raise InputError(
            f"{source}: value {wrong.argmax() + 1} is {bpm[wrong][0]:g}, and a heart rate needs a "
            f"time and {_LEAST_BPM} to {_MOST_BPM} bpm; mend it, or leave it empty"
        )
    are_windows = np.allclose(time_s, ends_s, rtol=0, atol=_SAME_S / 2)
    order = time_s[given].argsort(kind="stable")
    kind: Literal["windows", "readings"] = "windows" if are_windows else "readings"
    return RateReference(source, kind, time_s[given][order], bpm[given][order])
