import sys
from pathlib import Path

import pytest

from auricle.recordings.annotations import read_reference
from auricle.spec.errors import ToolError


@pytest.fixture
def spoil(monkeypatch, tmp_path):
    """Put a module of that name first on the path, which fails as wfdb 4.3.0 does by pandas 3."""

    def spoil(library):
        folder = tmp_path / "site"
        folder.mkdir()
        (folder / f"{library}.py").write_text("raise TypeError('keys may be a column key')")
        monkeypatch.syspath_prepend(folder)
        for name in (
            library,
            "auricle.recordings.readers.edf",
            "auricle.recordings.readers.matlab",
            "auricle.recordings.readers.wfdb_record",
        ):
            monkeypatch.delitem(sys.modules, name, raising=False)

    return spoil


@pytest.mark.parametrize(
    ("library", "file"), [("wfdb", "r.hea"), ("edfio", "r.edf"), ("h5py", "r.mat")]
)
def test_a_broken_library_is_blamed_and_the_file_is_not(auricle, spoil, library, file):
    spoil(library)
    Path(file).write_bytes(b"r 1 250 10\n\0")
    status, _, error = auricle("info", file)
    assert status == 2
    assert f"the library {library} cannot be imported (TypeError: keys" in error
    assert f"pip install --upgrade {library}" in error
    assert file not in error


def test_a_broken_library_is_not_taken_for_broken_annotations(spoil, tmp_path):
    spoil("wfdb")
    (tmp_path / "r.atr").write_bytes(b"\0\0")
    with pytest.raises(ToolError, match="the library wfdb cannot be imported"):
        read_reference(tmp_path / "r.hea", 250)
