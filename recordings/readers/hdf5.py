"""HDF5 files, through h5py: datasets with attributes, or the layout that OpenSignals saves."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.decode import decoded
from auricle.recordings.errors import UnknownRateError, import_library, reading_errors
from auricle.recordings.names import usual_role
from auricle.recordings.readers.arrays import Array, from_arrays, stated_rate
from auricle.recordings.readers.text import opensignals
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Stored
from auricle.recordings.timebase.channels import together
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

h5py = import_library("h5py")

_KIND = "HDF5 file"
_SETTINGS = re.compile(r"(?i)(meta(data)?|info|header|param(eter)?s|settings|config)\.[^.]+")


class _Scaled:
    """A dataset of counts, whose attributes turn them into its unit."""

    dtype = np.dtype(np.float64)

    def __init__(self, dataset: Any, gain: float, offset: float) -> None:
        self.shape, self._dataset, self._gain, self._offset = dataset.shape, dataset, gain, offset

    def __getitem__(self, index: Any) -> Any:
        return self._dataset[index].astype(np.float64) * self._gain + self._offset


def read(path: Path, rate_hz: float | None) -> Recording:
    with reading_errors(path, _KIND):
        file = h5py.File(path, "r", locking=False)
        items = {"": file}
        # This follows no link to another file, and comes to each object once.
        file.visititems(items.__setitem__)
        items = {name: item for name, item in items.items() if _is_within(item)}
        datasets = {name: item for name, item in items.items() if isinstance(item, h5py.Dataset)}
        limits.check_unpacked(path, sum(d.nbytes for d in datasets.values()), path.stat().st_size)
        for dataset in datasets.values():
            size = math.prod(dataset.chunks or ()) * dataset.dtype.itemsize
            limits.check_size(path, size, limits.MAX_WHOLE_BYTES, "save it in smaller chunks")

        devices: dict[str, dict[int, Any]] = {}
        for name, dataset in datasets.items():
            if found := re.fullmatch(r"([^/]+)/raw/channel_(\d+)", name):
                devices.setdefault(found[1], {})[int(found[2])] = dataset
        if devices:
            streams = [
                _device(path, items[name], datasets.get(f"{name}/raw/nSeq"), own, rate_hz)
                for name, own in devices.items()
            ]
            return together(path, streams).at_rate(rate_hz)
        if any("pandas_type" in item.attrs for item in items.values()):
            raise InputError(f"{path} is in pandas' own layout; save the frame with to_parquet")
        arrays = dict(_arrays(items))
        recording = from_arrays(path, _shared_rate(arrays) | arrays, rate_hz)
    # The groups before a name such as `signals.red` would hide its role.
    channels = (
        each if usual_role(each.name) else replace(each, sensor=each.name.rpartition(".")[2])
        for each in recording.channels
    )
    return replace(recording, channels=tuple(channels))


def _is_within(item: Any) -> bool:
    if isinstance(item, h5py.Dataset):
        return not (item.external or item.is_virtual or item.shape is None)
    return isinstance(item, h5py.Group)


def _arrays(items: dict[str, Any]) -> Iterator[tuple[str, Array]]:
    """Named as the fields of structures are. An attribute is a field of what it describes."""
    used = set()
    for place, item in items.items():
        name, about = place.replace("/", "."), _attributes(item)
        outer, dot, inner = name.rpartition(".")
        if isinstance(item, h5py.Dataset):
            label = about.get("label", about.get("name"))
            if isinstance(label, str) and not usual_role(inner) and outer + dot + label not in used:
                name = outer + dot + label
            used.add(name)
            if (values := _values(item, about)) is not None:
                # A lone number may be a rate, under a name such as `sampling rate`.
                yield name.replace(" ", "_") if item.size == 1 else name, values
        owner = f"{name}." if name else ""
        if own_hz := stated_rate(about):
            yield f"{owner}fs", np.array(own_hz)
        for key, value in about.items():
            if isinstance(value, str | list):
                yield owner + ("units" if key == "unit" else key), np.array(value)
            elif np.size(value) == 1 and key.endswith(("_fs", "_rate")):
                yield owner + key, np.asarray(value)


def _shared_rate(arrays: dict[str, Array]) -> dict[str, Array]:
    """A rate in a group of settings at the top is for the whole file."""
    fields = {
        name.rpartition(".")[2]: array[...].item()
        for name, array in arrays.items()
        if math.prod(array.shape) == 1 and ("." not in name or _SETTINGS.fullmatch(name))
    }
    return {"fs": np.array(hz)} if (hz := stated_rate(fields)) else {}


def _values(dataset: Any, about: dict[str, Any]) -> Array | None:
    if h5py.check_string_dtype(dataset.dtype):
        return np.array(_plain(dataset[...])) if dataset.size <= limits.MAX_CHANNELS else None
    gain = about.get("scale_factor", about.get("scale"))
    offset = about.get("add_offset", about.get("offset", 0))
    if (
        dataset.dtype.kind in "iu"
        and isinstance(gain, int | float)
        and isinstance(offset, int | float)
    ):
        return _Scaled(dataset, gain, offset)
    values: Array = dataset
    return values


def _attributes(item: Any) -> dict[str, Any]:
    found = {}
    for key in item.attrs:
        with suppress(OSError, TypeError):  # Its type may have no match in NumPy.
            found[re.sub(r"\W+", "_", str(key).casefold())] = _plain(item.attrs[key])
    return found


def _plain(value: Any) -> Any:
    """One number or string, a list of strings, or else an array."""
    array = np.asarray(value)
    if array.dtype.kind in "SUO":
        words = [decoded(w) if isinstance(w, bytes) else str(w) for w in array.flat]
        return words[0] if len(words) == 1 else words
    return array.item() if array.size == 1 else array


def _device(
    path: Path, device: Any, counter: Any, channels: dict[int, Any], rate_hz: float | None
) -> Recording:
    """One of OpenSignals' devices. Its counter shows the samples that were lost."""
    if not (own_hz := stated_rate(_attributes(device)) or rate_hz):
        raise UnknownRateError(f"{path}: the sample rate is unknown; give --fs HZ")
    names, sensors, columns = [], [], []
    if counter is not None and all(len(each) == len(counter) for each in channels.values()):
        names, sensors, columns = ["nSeq"], [""], [_column(path, counter)]
    for number, dataset in sorted(channels.items()):
        about = _attributes(dataset)
        names.append(str(about.get("label", f"CH{number}")))
        sensors.append(str(about.get("sensor", "")))
        columns.append(_column(path, dataset))
    return opensignals.recording(path, opensignals.Header(names, sensors, own_hz), columns, None)


def _column(path: Path, dataset: Any) -> Stored:
    def read(start: int, stop: int) -> Floats:
        with reading_errors(path, _KIND):
            return np.asarray(dataset[start:stop], np.float64).reshape(stop - start)

    return Stored(len(dataset), read)
