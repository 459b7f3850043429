"""BIDS physiology: a table without names, and the JSON sidecars that describe it."""

import json
import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from auricle.recordings import limits
from auricle.recordings.decode import decoded
from auricle.recordings.errors import UnknownRateError, reading_errors
from auricle.recordings.readers import text
from auricle.recordings.readers.text.notices import Notices
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.timebase.channels import to_recording
from auricle.spec.errors import InputError

_ROOT_FILE = "dataset_description.json"
_TABLE = re.compile(r"(.+)\.tsv(\.gz)?", re.IGNORECASE)
_CARDIAC = {"ECG": "ecg|ekg|electrocardio", "PPG": "ppg|pleth|oxim"}
_OTHER_TABLE = re.compile(
    r"participants|([a-z]+-[^\W_]+_)+"
    r"(events|physioevents|stim|scans|sessions|channels|electrodes|optodes|beh|aslcontext|blood)"
)


class Sidecar(NamedTuple):
    """The fields of all the ``files``, of which the last is the nearest and counts most."""

    fields: dict[str, Any]
    files: tuple[Path, ...]


def is_in_dataset(folder: Path) -> bool:
    """A dataset's ``sourcedata`` is in whatever form the devices gave it."""
    for each in (whole := Path(os.path.abspath(folder)), *whole.parents):  # noqa: PTH100
        if each.name == "sourcedata":
            break
        if os.path.isfile(each / _ROOT_FILE):  # noqa: PTH113
            return True
    return False


def is_other_table(path: Path, in_dataset: bool) -> bool:
    """Such as a list of events or of participants."""
    found = _TABLE.fullmatch(path.name)
    if not found or found[1].endswith("physio"):
        return False
    return in_dataset or bool(_OTHER_TABLE.fullmatch(found[1]))


def find_sidecar(path: Path) -> Sidecar | None:
    """A sidecar applies if each part of its name is in the table's, here or in a folder above."""
    if not (found := _TABLE.fullmatch(path.name)):
        return None
    stem, parts = found[1], found[1].split("_")
    is_physio = stem.endswith("physio")
    if not (is_physio or found[2]):
        return None
    files = []
    for folder in _folders(path) if parts[-1] == "physio" else ():
        fitting = (f for f in folder.glob("*physio.json") if set(f.stem.split("_")) <= set(parts))
        files += sorted(fitting, key=lambda file: (-len(file.name), file))
    if not files and (beside := path.with_name(f"{stem}.json")).is_file():
        files = [beside]
    fields: dict[str, Any] = {}
    for file in reversed(files):
        # Beside a table that is not named as BIDS names it, a JSON file may be anything.
        with suppress(*(() if is_physio else (InputError,))), reading_errors(file, "JSON sidecar"):
            limits.check_size(file, file.stat().st_size, limits.MAX_WHOLE_BYTES // 8, "shorten it")
            fields |= dict(json.loads(decoded(file.read_bytes())))
    if not fields.keys() & {"Columns", "SamplingFrequency"}:
        return None
    return Sidecar(fields, tuple(reversed(files)))


def _folders(path: Path) -> Iterator[Path]:
    """The table's own, and those above it as far as the one that holds the subjects."""
    yield path.parent
    folder = Path(os.path.abspath(path)).parent  # noqa: PTH100
    while not (folder / _ROOT_FILE).exists() and folder != folder.parent:
        yield (folder := folder.parent)
        if not folder.name.startswith(("sub-", "ses-")):
            break


def read(path: Path, rate_hz: float | None, sidecar: Sidecar) -> Recording:
    fields, nearest = sidecar.fields, sidecar.files[-1]
    names, stated_hz = fields.get("Columns"), _number(fields.get("SamplingFrequency"))
    start_s = _number(fields.get("StartTime")) or 0.0
    if not (stated_hz and stated_hz > 0):
        stated_hz = None
    given, notices = list(map(str, names)) if isinstance(names, list) else [], Notices()
    table = text.read_samples(path, notices, given).table
    notices.say(path)
    try:
        recording = to_recording(table._replace(stated_hz=stated_hz, start_s=start_s), rate_hz)
    except UnknownRateError as error:
        if stated_hz:
            raise
        raise UnknownRateError(
            f'{nearest} gives no usable "SamplingFrequency"; add it, or give --fs HZ'
        ) from error
    channels = (_described(each, fields.get(each.name)) for each in recording.channels)
    return replace(recording, channels=tuple(channels))


def _number(value: Any) -> float | None:
    try:
        return number if math.isfinite(number := float(value)) else None
    except (TypeError, ValueError):
        return None


def _described(channel: Channel, about: Any) -> Channel:
    """BIDS means a pulse by ``cardiac``, but many datasets keep an ECG under that name."""
    about = about if isinstance(about, dict) else {}
    sensor = str(about.get("MeasureType", channel.sensor))
    if channel.name.casefold() == "cardiac" and not sensor:
        words = f"{about.get('LongName')} {about.get('Description')}".casefold()
        fitting = [kind for kind, pattern in _CARDIAC.items() if re.search(pattern, words)]
        sensor = fitting[0] if len(fitting) == 1 else ""
    unit = str(about.get("Units", channel.unit))
    return replace(channel, unit="" if unit == "n/a" else unit, sensor=sensor)
