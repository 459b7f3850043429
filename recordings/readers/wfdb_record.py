"""WFDB records, through the wfdb package."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings.errors import UnknownRateError, import_library, reading_errors
from auricle.recordings.readers import limits
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Samples, Stored
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_KIND = "WFDB record"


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


def read(header: Path, rate_hz: float | None) -> Recording:
    """Each signal at its own rate. ``rate_hz`` replaces the frame rate."""
    wfdb = import_library("wfdb")  # Slow, and most runs on text do without it.
    name = str(header.absolute().with_suffix(""))

    def frames(start: int, stop: int | None, channels: list[int] | None = None) -> Any:
        with reading_errors(header, _KIND):
            return wfdb.rdrecord(name, start, stop, channels, smooth_frames=False)

    with reading_errors(header, _KIND):
        described = wfdb.rdheader(name)
        if not described.n_sig:
            raise InputError(f"{header} lists no signals; give a record that has some")
        limits.check_channels(header, described.n_sig)
        if rate_hz is None and not _states_rate(header):
            raise UnknownRateError(f"{header}: the header gives no sample rate; give --fs HZ")
        frame_hz, length, files = rate_hz or described.fs, described.sig_len, _files(header)
        if length is None:
            size = sum(file.stat().st_size for file in files)
            mend = "add the number of samples to the header's first line"
            limits.check_size(header, size, limits.MAX_WHOLE_BYTES // 8, mend)
        else:
            limits.check_duration(header, length / frame_hz)
        # Its end shows that the files are whole. Without a length, wfdb reads only all of it.
        seen = frames(length - 1, length) if length else frames(0, None)

    def signal(index: int, per_frame: int) -> Samples:
        def stretch(start: int, stop: int) -> Floats:
            first, skipped = divmod(start, per_frame)
            (found,) = frames(first, -(-stop // per_frame), [index]).e_p_signal
            return np.asarray(found[skipped : skipped + stop - start], np.float64)

        return Stored(length * per_frame, stretch) if length else seen.e_p_signal[index]

    # Where segments differ in their signals, the first is a layout that lists them all.
    listed = seen
    if getattr(described, "layout", None) == "variable":
        with reading_errors(header, _KIND):
            listed = wfdb.rdheader(str(Path(name).with_name(described.seg_name[0])))
    columns = zip(listed.sig_name, listed.samps_per_frame, listed.units, strict=True)
    channels = tuple(
        Channel(label or "", frame_hz * per_frame, signal(index, per_frame), unit=unit or "")
        for index, (label, per_frame, unit) in enumerate(columns)
    )
    return Recording(header.name, channels, files=files)


def named_files(header: Path) -> list[Path]:
    """The signal files that it lists, or its segments' headers."""
    lines = _lines(header)
    ending = ".hea" if lines and "/" in lines[0].split()[0] else ""
    names = dict.fromkeys(line.split()[0] for line in lines[1:])
    return [header.parent / f"{name}{ending}" for name in names if name != "~"]


def _files(header: Path) -> tuple[Path, ...]:
    named = named_files(header)
    within = (file for each in named if each.suffix == ".hea" for file in named_files(each))
    return header, *named, *within


def _lines(header: Path) -> list[str]:
    lines = (line.strip() for line in header.read_text("ascii", "ignore").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def _states_rate(header: Path) -> bool:
    """wfdb takes 250 Hz for a rate that is absent or that it cannot parse, without saying so."""
    return bool(re.match(r"\S+\s+\d+\s+[\d.]+(/|\s|$)", _lines(header)[0]))
