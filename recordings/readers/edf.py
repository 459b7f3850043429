"""EDF and BDF, through edfio. It is handed a few data records at a time."""

import logging
import re
import warnings
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.dates import date_by
from auricle.recordings.decode import decoded
from auricle.recordings.errors import import_library, reading_errors
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Stored
from auricle.recordings.timebase.stretches import Stretches
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

edfio = import_library("edfio")

_KIND = "EDF or BDF file"
_AT_ONCE_BYTES = 4 << 20
# Fields of the header. Another 256 bytes follow for each signal, a field at a time.
_FIXED = 256
_SIZE, _VARIANT, _RECORDS, _SIGNALS = (
    slice(*s) for s in ((184, 192), (192, 197), (236, 244), (252, 256))
)
_START = slice(168, 184)
_BEFORE_UNITS, _BEFORE_RANGES, _BEFORE_FILTERS, _BEFORE_COUNTS = 96, 104, 136, 216
_ONSET = re.compile(rb"([-+][\d.]+)\x14\x14")


class _File:
    """Where its data records lie."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with path.open("rb") as file:
            # Some writers pad with zero bytes, or give numbers a decimal comma.
            fixed = file.read(_FIXED).replace(b"\0", b" ").replace(b",", b".")
            count = int(fixed[_SIGNALS])
            limits.check_channels(path, count - 1)
            fields = bytearray(file.read(_FIXED * max(count, 0)).replace(b"\0", b" "))
        ranges = slice(_BEFORE_RANGES * count, _BEFORE_FILTERS * count)
        fields[ranges] = fields[ranges].replace(b",", b".")
        self.header, self.is_bdf = fixed + fields, fixed[0] == 0xFF
        counts = (int(fields[_BEFORE_COUNTS * count + 8 * at :][:8]) for at in range(count))
        self.labels = [decoded(fields[16 * at :][:16]).rstrip() for at in range(count)]
        units = fields[_BEFORE_UNITS * count :]
        self.units = [decoded(units[8 * at :][:8]).rstrip() for at in range(count)]
        self.notes_label = "BDF Annotations" if self.is_bdf else "EDF Annotations"
        self.sizes = [each * (2 + self.is_bdf) for each in counts]
        if int(fixed[_SIZE]) != len(self.header) or min(self.sizes) < 1:
            raise ValueError("the sizes in its header do not add up")
        self.record_bytes = sum(self.sizes)
        mend = "save it with shorter data records"
        limits.check_size(path, self.record_bytes, limits.MAX_WHOLE_BYTES // 8, mend)
        self.records = (path.stat().st_size - len(self.header)) // self.record_bytes
        stated = int(fixed[_RECORDS])
        if not self.records:
            raise InputError(f"{path} holds no whole data record; give a longer recording")
        if stated > 0 and stated != self.records:
            self.records = min(stated, self.records)
            logging.getLogger("auricle").info(
                "%s: its size does not fit its header; reading %d of %d data records.",
                *(path, self.records, stated),
            )

    @property
    def date(self) -> datetime | None:
        return date_by("%d.%m.%y%H.%M.%S", self.header[_START].decode("latin-1"))

    def decoded(self, first: int, stop: int) -> Any:
        with self.path.open("rb") as file:
            file.seek(len(self.header) + first * self.record_bytes)
            data = self.header + file.read((stop - first) * self.record_bytes)
        return (edfio.read_bdf if self.is_bdf else edfio.read_edf)(data, header_encoding="latin-1")

    def samples(self, index: int, per_record: int, start: int, stop: int) -> Floats:
        (first, skipped), last = divmod(start, per_record), -(-stop // per_record)
        step = max(_AT_ONCE_BYTES // self.record_bytes, 1)
        with reading_errors(self.path, _KIND), warnings.catch_warnings(action="ignore"):
            pieces = [
                self.decoded(at, min(at + step, last)).signals[index].data
                for at in range(first, last, step)
            ]
            # This fails, as it should, if the file has shrunk.
            wanted = np.arange(skipped, skipped + stop - start)
            return np.asarray(np.concatenate(pieces)[wanted], np.float64)

    def onsets_s(self) -> Floats:
        """Each record's, from its first annotation, which edfio does not show."""
        notes = [label.strip() for label in self.labels].index(self.notes_label)
        onsets_s, start = np.zeros(self.records), len(self.header) + sum(self.sizes[:notes])
        with self.path.open("rb", buffering=0) as file:
            for record in range(self.records):
                file.seek(start + record * self.record_bytes)
                found = _ONSET.match(file.read(self.sizes[notes]))
                if not found:
                    raise ValueError(f"data record {record} has no time")
                onsets_s[record] = float(found[1])
        return onsets_s - float(onsets_s[0])


def read(path: Path, rate_hz: float | None) -> Recording:
    """``rate_hz`` replaces the fastest signal's rate, and the others keep their share of it."""
    with reading_errors(path, _KIND), warnings.catch_warnings(action="ignore"):
        file = _File(path)
        described = file.decoded(0, 1)
        signals, record_s = described.signals, described.data_record_duration
        if not (signals and record_s > 0):
            raise InputError(f"{path} holds only annotations; give the file with the signals")
        limits.check_duration(path, file.records * record_s)
        firsts, onsets_s = np.zeros(1, np.int64), np.zeros(1)
        if file.header[_VARIANT].endswith(b"+D"):
            onsets_s = file.onsets_s()
            lost_s = np.diff(onsets_s, prepend=-np.inf) - record_s
            if lost_s.min() < -1e-3:
                raise InputError(
                    f"{path}: data record {lost_s.argmin()} begins before the last one ends; "
                    "split the file there"
                )
            firsts = np.flatnonzero(lost_s > 1e-4)
            limits.check_duration(path, onsets_s[-1])

        channels = []
        kept = [at for at, label in enumerate(file.labels) if label != file.notes_label]
        for index, (signal, at) in enumerate(zip(signals, kept, strict=True)):
            own_hz, count = signal.sampling_frequency, signal.samples_per_data_record
            stretches = Stretches(
                count * np.append(firsts, file.records), own_hz * onsets_s[firsts]
            )
            stored = Stored(count * file.records, partial(file.samples, index, count))
            label, unit = file.labels[at], file.units[at]
            channels.append(Channel(label, own_hz, stretches.spread(stored), unit=unit))
    return Recording(path.name, tuple(channels), date=file.date).at_rate(rate_hz)
