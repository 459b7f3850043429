import numpy as np
import pytest
import wfdb

from auricle.recordings.readers import read_recording
from auricle.spec.errors import InputError

SIGNALS = np.arange(200).reshape(100, 2) / 100


@pytest.fixture
def record(tmp_path):
    wfdb.wrsamp("r", 360, ["mV"] * 2, ["MLII", "BCG"], SIGNALS, fmt=["16"] * 2, write_dir=tmp_path)
    return tmp_path / "r"


@pytest.mark.parametrize("suffix", ["", ".hea", ".dat"])
def test_any_of_its_names_opens_a_record(record, suffix):
    channels = read_recording(record.with_suffix(suffix)).channels
    assert [(c.name, c.rate_hz) for c in channels] == [("MLII", 360), ("BCG", 360)]
    assert channels[1].samples == pytest.approx(SIGNALS[:, 1], abs=1e-4)


def test_a_header_in_capitals_is_not_read_as_text(record):
    with pytest.raises(InputError, match="rename it"):
        read_recording(record.with_suffix(".hea").rename(record.with_suffix(".HEA")))


def test_a_given_rate_replaces_the_headers(record):
    assert read_recording(record, 500).channels[0].rate_hz == 500


@pytest.mark.parametrize(
    ("suffix", "content", "message"),
    [
        (".dat", None, r"cannot read .*r\.dat"),
        (".dat", b"\0" * 10, "no readable WFDB record"),
        (".hea", b"", "no readable WFDB record"),
        (".hea", b"r 0 360 100\n", "no signals"),
    ],
)
def test_damage_is_named(record, suffix, content, message):
    record.with_suffix(suffix).unlink()
    if content is not None:
        record.with_suffix(suffix).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_recording(record)


@pytest.mark.parametrize("field", ["", " fast 100", " -360 100"])
def test_a_header_without_a_usable_rate_is_not_given_one(record, field):
    header = record.with_suffix(".hea")
    header.write_text(header.read_text().replace(" 360 100", field, 1))
    with pytest.raises(InputError, match="give --fs"):
        read_recording(record)


def test_multi_rate_and_matlab_records(data):
    channels = {c.name: c for c in read_recording(data / "formats/041s").channels}
    assert [(channels[n].rate_hz, len(channels[n].samples)) for n in ("I", "ABP")] == [
        (500, 8000),
        (125, 2000),
    ]
    assert len(read_recording(data / "formats/a103l.mat").channels[0].samples) == 82500
