import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from auricle.recordings import readers
from auricle.recordings.annotations import read_reference
from auricle.recordings.readers import read_recording, wfdb_record
from auricle.spec.errors import InputError

FRAMES = 301
COUNTS = np.random.default_rng(0).integers(-60, 60, (FRAMES, 4))


def packed(form, counts):
    """As signal(5) lays each format out."""
    if form in ("16", "32", "61"):
        return counts.astype({"16": "<i2", "32": "<i4", "61": ">i2"}[form]).tobytes()
    if form in ("80", "160"):
        return (counts + 128).astype("u1") if form == "80" else (counts + 32768).astype("<u2")
    if form == "24":
        return counts.astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes()
    if form == "212":
        a, b = (np.append(counts, [0] * (len(counts) % 2)).astype(int) & 0xFFF).reshape(-1, 2).T
        return np.column_stack([a & 255, a >> 8 | b >> 8 << 4, b & 255]).astype("u1").tobytes()
    a, b, c = (np.append(counts, [0] * (-len(counts) % 3)).astype(int) & 0x3FF).reshape(-1, 3).T
    if form == "311":
        return (a | b << 10 | c << 20).astype("<u4").tobytes()
    return np.column_stack([a << 1 | (c & 31) << 11, b << 1 | c >> 5 << 11]).astype("<u2").tobytes()


@pytest.fixture
def piecewise(monkeypatch):
    monkeypatch.setattr(readers, "_HELD_SAMPLES", 0)
    monkeypatch.setattr(wfdb_record, "_AT_ONCE", 200)


def check_stretches(channels, wanted):
    assert [len(channel.samples) for channel in channels] == list(map(len, wanted))

    @given(st.integers(0, 2 * FRAMES), st.integers(0, 2 * FRAMES))
    def check(start, length):
        span = slice(start, start + length)
        for channel, values in zip(channels, wanted, strict=True):
            assert np.array_equal(channel.samples[span], values[span], equal_nan=True)

    check()


@pytest.mark.parametrize("length", [f" {FRAMES}", " 0", ""])
@pytest.mark.parametrize("form", ["8", "16", "24", "32", "61", "80", "160", "212", "310", "311"])
def test_any_stretch_of_each_format_with_skew_and_an_offset(tmp_path, piecewise, form, length):
    signals = COUNTS[:, 0], COUNTS[:, 1:3].ravel(), COUNTS[:, 3]
    if form == "8":
        steps = (np.diff(each, prepend=7).reshape(FRAMES, -1) for each in signals)
        content = np.hstack(list(steps)).astype("i1").tobytes()
    else:
        content = bytes(packed(form, COUNTS.ravel()))
    (tmp_path / "r.dat").write_bytes(b"head:" + content)
    lines = (f"r.dat {form}{more}+5 2(4) 12 0 7\n" for more in ("", "x2:3", ":1"))
    (tmp_path / "r.hea").write_text(f"r 3 250{length}\n{''.join(lines)}")
    wanted = [
        (np.append(each[skew:], [np.nan] * skew) - 4) / 2
        for each, skew in zip(signals, (0, 6, 1), strict=True)
    ]
    check_stretches(read_recording(tmp_path / "r").channels, wanted)


@pytest.mark.parametrize("form", ["16", "24", "32", "80", "212", "508", "516", "524"])
def test_what_wfdb_writes_reads_as_wfdb_reads_it(tmp_path, piecewise, form):
    values = np.where(COUNTS == 0, np.nan, COUNTS)[:, :3]
    wfdb.wrsamp("r", 250, ["mV"] * 3, list("abc"), values, fmt=[form] * 3, write_dir=tmp_path)
    wanted = wfdb.rdrecord(tmp_path / "r").p_signal.T
    (header := tmp_path / "r.hea").write_text(header.read_text().replace(f" {FRAMES}", " 0", 1))
    check_stretches(read_recording(header).channels, wanted)


def record(folder, text, encoding="utf-8"):
    (folder / "r.dat").write_bytes(packed("16", COUNTS[:, 0]))
    (folder / "r.hea").write_text(text, encoding)
    return folder / "r.hea"


@pytest.mark.parametrize(
    "fields",
    ["2.5e2 301", "25E+1/1e3(-2.5e1) 301", "+250. 301 0:0:0 0/0/0", "250/24000 0 13:5:0 25/4/1989"],
)
def test_the_first_line(tmp_path, fields):
    header = record(tmp_path, f"# note\r\nr 1 {fields}\r\nr.dat 16\r\nextra line\r\n")
    (channel,) = read_recording(header).channels
    assert (channel.rate_hz, len(channel.samples)) == (250, FRAMES)
    wfdb.wrann("r", "atr", np.array([500]), ["N"], write_dir=tmp_path)
    assert read_reference(header, 1000).beats_s.tolist() == [2]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1"])
@pytest.mark.parametrize(
    ("fields", "gain", "baseline", "unit", "name"),
    [
        ("1E2(3)/µV 16 0 0 0 0 Dérivation à", 100, 3, "µV", "Dérivation à"),
        ("-2.5e-1/°C 16 5 0 0 0 2 leads", -0.25, 5, "°C", "2 leads"),
        ("+10/l/(min*m²) 16 5 0 0 0 CI", 10, 5, "l/(min*m²)", "CI"),
        ("0/a.u. 16 0 ECG", 200, 0, "a.u.", "ECG"),
        ("", 200, 0, "mV", ""),
    ],
)
def test_a_signals_line(tmp_path, encoding, fields, gain, baseline, unit, name):
    header = record(tmp_path, f"r 1 250\nr.dat 16 {fields}\n", encoding)
    (channel,) = read_recording(header).channels
    assert (channel.name, channel.unit) == (name, unit)
    assert np.array_equal(channel.samples, (COUNTS[:, 0] - baseline) / gain)


def test_differences_start_from_the_converters_zero_by_default(tmp_path):
    (tmp_path / "r.dat").write_bytes(bytes([0, 1, 255]))
    (tmp_path / "r.hea").write_text("r 1 250\nr.dat 8 1(0) 10 512\n")
    assert read_recording(tmp_path / "r").channels[0].samples.tolist() == [512, 513, 512]


@pytest.mark.parametrize("null", ["~ 0", "~ 16", "absent.dat 0", "r.dat 0"])
def test_a_null_signal_is_a_gap(tmp_path, null):
    recording = read_recording(record(tmp_path, f"r 2 250\n{null}\nr.dat 16 1\n"))
    empty, filled = (channel.samples for channel in recording.channels)
    assert (len(empty), np.isnan(empty).all()) == (FRAMES, True)
    assert np.array_equal(filled, COUNTS[:, 0])
    assert [file.name for file in recording.files] == ["r.hea", "r.dat"]


@pytest.mark.parametrize("length", ["", " 0", " 662"])
def test_null_segments_in_a_fixed_layout(tmp_path, piecewise, length):
    record(tmp_path, "r 1 250 301\nr.dat 16 1 16 0 0 0 0 II\n")
    (tmp_path / "null.hea").write_text("null 1 250 20\nnull.dat 0\n")
    (tmp_path / "m.hea").write_text(f"m/5 1 250{length}\n~ 10\nr 301\n~ 30\nr 301\nnull 20\n")
    channels, gap = read_recording(tmp_path / "m").channels, [np.nan] * 10
    assert channels[0].name == "II"
    check_stretches(channels, [np.r_[gap, COUNTS[:, 0], 3 * gap, COUNTS[:, 0], 2 * gap]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("r 1 250 302\nr.dat 16\n", "holds 301 of 302 frames"),
        ("r 2 250\nr.dat 16\n", "describes 1 of 2"),
        ("r 1 250\nr.dat 17\n", "17 is no format"),
        ("r 1 250\nr.dat 16 2x0\n", "invalid syntax in signal line"),
        ("r/1 1 250\nr 301\n", "a segment lists no signals"),
    ],
)
def test_a_header_that_does_not_fit(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_recording(record(tmp_path, text))
