"""Which reader a file needs: by the mark at its start if it has one, and else by its ending."""

import re
import zipfile
from pathlib import Path

ARCHIVES = ("gzip", "zip")
READERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), "text"),
    **dict.fromkeys((".edf", ".bdf", ".rec"), "edf"),
    **dict.fromkeys((".npy", ".npz"), "numpy_file"),
    ".mat": "matlab",
    ".hea": "wfdb_record",
    ".acq": "biopac",
    **dict.fromkeys((".xdf", ".xdfz"), "xdf"),
    **dict.fromkeys((".h5", ".hdf5", ".hdf"), "hdf5"),
    **dict.fromkeys((".xlsx", ".xlsm"), "spreadsheet"),
    **dict.fromkeys((".parquet", ".pq"), "parquet"),
    ".gz": "gzip",
    ".zip": "zip",
}
"""The module for each ending, or the kind of archive."""

_MARKS = {
    rb"\x93NUMPY": "numpy_file",
    rb"\xffBIOSEMI": "edf",
    # The version, then the date, the time, the header's size and the number of signals.
    rb"0[ \0]{7}.{160}[ \d]\d\D[ \d]\d\D.{10}\d[\d \0]{7}.{60}\d[\d \0]{3}": "edf",
    rb"MATLAB (5\.0|7\.3)": "matlab",
    rb"\x89HDF\r\n\x1a\n": "hdf5",
    rb"XDF:[\x01\x04\x08]": "xdf",
    rb"PAR1\x15": "parquet",
    rb"\x1f\x8b\x08": "gzip",
    rb"PK(\x03\x04|\x05\x06)": "zip",
}
# BIOPAC's files begin only with a revision and a header's length, in either byte order.
_BIOPAC = rb"..([\x1e-\xff]\0\0\0..\0\0|\0\0\0[\x1e-\xff]\0\0..)"
_NEVER_TEXT = (".edf", ".bdf", ".npy", ".npz", ".hea")


def kind_of(path: Path) -> str:
    """One of the values of ``READERS``."""
    if not path.is_file():
        return "text"  # A pipe can be read only once.
    with path.open("rb") as file:
        start = file.read(256)
    ending = path.suffix.lower()
    marked = next((kind for mark, kind in _MARKS.items() if re.match(mark, start, re.DOTALL)), None)
    if marked == "zip":
        return _zipped_kind(path)
    if marked:
        return "matlab" if (marked, ending) == ("hdf5", ".mat") else marked
    if ending not in READERS and re.match(_BIOPAC, start, re.DOTALL):
        return "biopac"
    # MATLAB's `save -ascii` writes text, and loggers give theirs any ending.
    is_text = b"\0" not in start or start.startswith((b"\xff\xfe", b"\xfe\xff"))
    return "text" if is_text and ending not in _NEVER_TEXT else READERS.get(ending, "text")


def has_known_ending(path: Path) -> bool:
    """What was gzipped must have one too."""
    return (Path(path.stem) if path.suffix.lower() == ".gz" else path).suffix.lower() in READERS


def stem_of(path: Path) -> str:
    """Its name without its ending, or without both of them as in ``a.csv.gz``."""
    inner = Path(path.stem)
    is_double = READERS.get(path.suffix.lower()) in ARCHIVES and inner.suffix.lower() in READERS
    return inner.stem if is_double else path.stem


def _zipped_kind(path: Path) -> str:
    """Workbooks and NumPy's archives are zip files too."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except zipfile.BadZipFile:
        by_ending = READERS.get(path.suffix.lower())
        return by_ending if by_ending in ("spreadsheet", "numpy_file") else "zip"
    if "xl/workbook.xml" in names:
        return "spreadsheet"
    are_arrays = names and all(name.endswith(".npy") for name in names)
    return "numpy_file" if are_arrays or path.suffix.lower() in (".npz", ".npy") else "zip"
