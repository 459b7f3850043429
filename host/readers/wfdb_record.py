"""WFDB records, through the wfdb package."""

import re
from pathlib import Path

import numpy as np

from auricle.host.recording import Channel, Recording
from auricle.spec.errors import InputError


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


def read_wfdb(header: Path, rate_hz: float | None) -> Recording:
    """Each signal at its own rate. ``rate_hz`` replaces the frame rate."""
    import wfdb  # Slow to import, and most runs on text do without it.

    try:
        record = wfdb.rdrecord(str(header.absolute().with_suffix("")), smooth_frames=False)
    except OSError:
        raise
    except Exception as error:  # wfdb reports damaged files with whatever its code ran into.
        raise InputError(
            f"{header} is no readable WFDB record ({type(error).__name__}: {error}); "
            "check that the header is intact and its signal files are whole"
        ) from error
    if not record.n_sig:
        raise InputError(f"{header} lists no signals; give a record that has some")
    if rate_hz is None and not _states_rate(header):
        raise InputError(f"{header}: the header gives no sample rate; give --fs HZ")
    return Recording(
        header.name,
        tuple(
            Channel(name or "", (rate_hz or record.fs) * per_frame, np.asarray(samples, np.float64))
            for name, per_frame, samples in zip(
                record.sig_name, record.samps_per_frame, record.e_p_signal, strict=True
            )
        ),
    )


def _states_rate(header: Path) -> bool:
    """wfdb takes 250 Hz for a rate that is absent or that it cannot parse, without saying so."""
    lines = (line.strip() for line in header.read_text("ascii", "ignore").splitlines())
    record_line = next(line for line in lines if line and not line.startswith("#"))
    return bool(re.match(r"\S+\s+\d+\s+[\d.]+(/|\s|$)", record_line))
