"""WFDB records, through the wfdb package."""

from pathlib import Path

import numpy as np

from auricle.host.recording import Channel, Recording
from auricle.spec.errors import InputError


def find_header(path: Path) -> Path | None:
    """The header of the record that ``path`` names, by header, signal file or bare name."""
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
    return Recording(
        header.name,
        tuple(
            Channel(name or "", (rate_hz or record.fs) * per_frame, np.asarray(samples, np.float64))
            for name, per_frame, samples in zip(
                record.sig_name, record.samps_per_frame, record.e_p_signal, strict=True
            )
        ),
    )
