import datetime as dt
import logging
import struct
import zlib

import edfio
import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from auricle.recordings import limits, readers
from auricle.recordings.readers import parquet, read_recording
from auricle.spec.errors import InputError

ECG, PPG = np.random.default_rng(0).integers(-999, 999, (2, 1000)).astype(float)
TIME_S = np.arange(1000) / 250
# These pass midnight.
DATES = [dt.datetime(2024, 5, 1, 23, 59, 58) + dt.timedelta(seconds=s) for s in TIME_S]


@pytest.fixture(autouse=True)
def _piecewise(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "auricle")
    monkeypatch.setattr(readers, "_HELD_SAMPLES", 0)
    monkeypatch.setattr(parquet, "_AT_ONCE", 900)


def acq(path, *, is_new=False, is_packed=False, count=1000):
    """Revision 45 is little-endian, and 84 big-endian. The PPG has every second turn."""
    order, first, each = (">", 2500, 200) if is_new else ("<", 13104, 270)
    head = bytearray(first)
    struct.pack_into(f"{order}hiihhhd", head, 0, 0, 84 if is_new else 45, first, 2, 0, 0, 4.0)
    struct.pack_into(f"{order}i", head, 972 if is_new else 1936, is_packed)
    for name, unit, divider in ((b"ECG100C", b"mV", 1), (b"PPG, X", b"Volts", 2)):
        own, fields = bytearray(each), (each, 0, name, unit, count // divider, 0.5, 3.0)
        struct.pack_into(f"{order}ih40s22x20sidd", own, 0, *fields)
        struct.pack_into(f"{order}h", own, 152 if is_new else 250, divider)
        head += own
    head += struct.pack(">i", 4) if is_new else struct.pack("<hh", 4, 0)
    head += struct.pack(f"{order}4h", 2, 2, 8, 1)
    counts = ((ECG - 3) * 2).astype("<i2")
    if not is_packed:
        turns = zip(counts[::2], PPG, counts[1::2], strict=False)
        path.write_bytes(head + b"".join(struct.pack(f"{order}hdh", *turn) for turn in turns))
        return
    # No markers, no journal, and the header of the packed part.
    head += struct.pack(">iii13x", 25, 1, 0) + struct.pack(">i", 4) + bytes(52)
    for raw in (counts.tobytes(), PPG[:500].tobytes()):
        head += struct.pack(">44x4i", 0, 0, len(raw), len(zlib.compress(raw))) + zlib.compress(raw)
    path.write_bytes(head)


def xdf(path, *streams):
    """A stream is its name, type, rate, labels, times and rows, and its clock's offset."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, kind, hz, labels, times_s, rows, offset_s) in enumerate(streams):
        is_words, key = isinstance(rows[0], bytes), struct.pack("<I", number)
        listed = "".join(f"<channel><label>{n}</label><unit>µV</unit></channel>" for n in labels)
        header = (
            f"<info><name>{name}</name><type>{kind}</type><nominal_srate>{hz}</nominal_srate>"
            f"<channel_count>{len(labels) or 1}</channel_count>"
            f"<channel_format>{'string' if is_words else 'float32'}</channel_format>"
            f"<desc><channels>{listed}</channels></desc></info>"
        )
        content += chunk(2, key + header.encode())
        samples = [
            struct.pack("<Bd", 8, time_s - offset_s)
            + (bytes([1, len(row)]) + row if is_words else np.asarray(row, "<f4").tobytes())
            for time_s, row in zip(times_s, rows, strict=True)
        ]
        for some in (samples[at : at + 100] for at in range(0, len(samples), 100)):
            content += chunk(3, key + bytes([1, len(some)]) + b"".join(some))
        content += chunk(4, key + struct.pack("<dd", times_s[0] - offset_s, offset_s))
    path.write_bytes(content)


def two_streams(path):
    xdf(
        path,
        ("Cues", "Markers", 0, [], [90.0, 101.0], [b"go", b"stop"], 0),
        ("Keys", "Buttons", 0, [], [91.0, 95.0, 102.0], [1, 2, 3], 0),
        ("Amp", "EEG", 250, ["ECG", "Cz"], 100 + TIME_S, np.c_[ECG, PPG], 0),
        ("Clip", "PPG", 100, [], 100 + np.arange(400) / 100, PPG[:400], 5000),
    )


def workbook(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm:ss.000"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at + 1, 1, row)


def sheet(times, name="time_s"):
    rows = [["Subject 4"], [], [name, "ECG", "PPG"], *zip(times, ECG, PPG, strict=True)]
    return lambda path: workbook(path, {"About": [["Age", 40]], "Empty": [], "Data": rows})


def hdf5(datasets, attributes):
    def write(path):
        with h5py.File(path, "w") as file:
            for name, values in datasets.items():
                file[name] = values
            for name, fields in attributes.items():
                file[name].attrs.update(fields)

    return write


def labchart(**changes):
    return {
        "data": np.r_[ECG, PPG[:400]].astype("f4"),
        "datastart": [[1.0], [1001]],
        "dataend": [[1000.0], [1400]],
        "samplerate": [[250.0], [100]],
        "titles": ["ECG", "PPG"],
    } | changes


def frame(index=None, **attributes):
    (made := pd.DataFrame({"ecg": ECG, "ppg": PPG, "who": "me"}, index)).attrs = attributes
    return made.to_parquet


MAC = "00:07:80:4D:2E:9E"
# Each with the PPG's rate.
FORMS = {
    "old.acq": (acq, 125),
    "new.acq": (lambda p: acq(p, is_new=True), 125),
    "packed.acq": (lambda p: acq(p, is_new=True, is_packed=True), 125),
    "r.xdf": (two_streams, 100),
    "labchart.mat": (lambda p: savemat(p, labchart()), 100),
    "seconds.xlsx": (sheet(TIME_S), 250),
    "dates.xlsx": (sheet(DATES, "Date"), 250),
    "clock.xlsx": (sheet([date.time() for date in DATES], "Time"), 250),
    "dates.parquet": (frame(pd.DatetimeIndex(DATES, tz="UTC")), 250),
    "elapsed.parquet": (frame(pd.to_timedelta(TIME_S, "s")), 250),
    "seconds.parquet": (frame(pd.Index(TIME_S, name="t")), 250),
    "range.parquet": (frame(pd.RangeIndex(0, 4000, 4, name="time_ms")), 250),
    "words.parquet": (frame([date.isoformat(timespec="milliseconds") for date in DATES]), 250),
    "attributes.parquet": (frame(np.arange(1000) ** 2, sampling_rate=250), 250),
    "root.h5": (hdf5({"ecg": ECG, "ppg": PPG}, {"/": {"Sampling Rate": "250"}}), 250),
    "settings.h5": (hdf5({"s/ecg": ECG, "s/ppg": PPG, "metadata/sample rate": 250}, {}), 250),
    "each.h5": (
        hdf5({"s/II": ECG, "s/ppg": PPG[:400]}, {"s/II": {"fs": 250}, "s/ppg": {"fs": [100.0]}}),
        100,
    ),
    "matrix.hdf5": (
        hdf5({"x": np.c_[ECG, PPG], "fs": 250}, {"x": {"channel_names": ["ECG", "PPG"]}}),
        250,
    ),
    "times.h5": (
        hdf5({"ecg/x": ECG, "ecg/t": TIME_S, "ppg/x": PPG[:400], "ppg/t": 2.5 * TIME_S[:400]}, {}),
        100,
    ),
    "counts.h5": (
        hdf5(
            {"c/0": (2 * ECG - 6).astype("i2"), "c/1": PPG},
            {
                "/": {"samples_per_second": 250},
                "c/0": {"name": "ECG", "scale": 0.5, "offset": 3.0},
                "c/1": {"name": "PPG"},
            },
        ),
        250,
    ),
    "opensignals.h5": (
        hdf5(
            {
                f"{MAC}/raw/nSeq": np.arange(1000)[:, None] % 16,
                f"{MAC}/raw/channel_1": ECG[:, None],
                f"{MAC}/raw/channel_3": PPG[:, None],
                f"{MAC}/support/level_10/channel_1/mean": ECG[::10, None],
            },
            {
                MAC: {"sampling rate": 250},
                f"{MAC}/raw/channel_1": {"label": "A1", "sensor": "ECG"},
                f"{MAC}/raw/channel_3": {"label": "A3", "sensor": np.bytes_("BVP")},
            },
        ),
        250,
    ),
}


def signals(path):
    return read_recording(path).assign({"ecg": None, "ppg": None})


@pytest.mark.parametrize("name", FORMS)
def test_any_stretch_reads_back_whatever_the_ending(tmp_path, caplog, name):
    write, ppg_hz = FORMS[name]
    write(tmp_path / name)
    found = signals((tmp_path / name).rename(tmp_path / "r.bin"))
    assert [channel.rate_hz for channel in found.values()] == [250, ppg_hz]
    assert np.array_equal(found["ppg"].samples[:], PPG[: 4 * ppg_hz])
    assert "auricle-" not in caplog.text

    @given(st.integers(0, 1000), st.integers(0, 1100))
    def check(start, stop):
        assert np.array_equal(found["ecg"].samples[start:stop], ECG[start:stop])

    check()


@pytest.mark.parametrize(
    "name", ["old.acq", "packed.acq", "r.xdf", "seconds.xlsx", "dates.parquet", "opensignals.h5"]
)
def test_a_damaged_file_is_read_or_refused_in_one_line(tmp_path, capfd, name):
    FORMS[name][0](tmp_path / name)
    whole = (tmp_path / name).read_bytes()

    @settings(max_examples=25)
    @given(st.integers(0, len(whole) - 1), st.binary(max_size=3), st.booleans())
    def check(at, junk, cut):
        path = tmp_path / f"{at}{junk.hex()}{cut}{name}"
        path.write_bytes(whole[:at] + (b"" if cut else junk + whole[at + len(junk) :]))
        try:
            message = str([len(each.samples[:]) for each in read_recording(path).channels])
        except InputError as error:
            message = str(error)
        assert "\n" not in message

    check()
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize("name", ["old.acq", "r.xdf", "labchart.mat"])
def test_a_given_rate_replaces_the_fastest(tmp_path, name):
    write, ppg_hz = FORMS[name]
    write(tmp_path / name)
    channels = read_recording(tmp_path / name, 500).channels
    assert (channels[0].rate_hz, channels[-1].rate_hz) == (500, 2 * ppg_hz)


def test_giants_are_refused_from_what_they_declare(tmp_path, monkeypatch):
    acq(tmp_path / "r.acq", is_new=True, is_packed=True, count=10**9)
    with h5py.File(tmp_path / "r.h5", "w") as file:
        file.create_dataset("ecg", (10**9,), "f8", chunks=(1000,))
    with xlsxwriter.Workbook(tmp_path / "r.xlsx") as book:
        (corners := book.add_worksheet()).write("A1", 1)
        corners.write("Z300000", 2)
    two_streams(tmp_path / "r.xdf")
    pq.write_table(pa.table({"ecg": np.zeros(10**6)}), tmp_path / "r.parquet")
    for name in ("r.acq", "r.h5", "r.xlsx", "r.xdf", "r.parquet"):
        if name == "r.xdf":
            monkeypatch.setattr(limits, "MAX_WHOLE_BYTES", 7000)
        with pytest.raises(InputError, match="the limit is"):
            read_recording(tmp_path / name, 250)


def test_xdf_streams_keep_their_starts_and_losses(tmp_path):
    kept = np.r_[:500, 600:1000]
    xdf(
        tmp_path / "r.xdf",
        ("Belt", "ECG", 250, ["ch1"], 100 + TIME_S[kept], ECG[kept], 0),
        ("Clip", "PPG", 250, ["ch1"], 101 + TIME_S, PPG, -7),
        ("Wall", "Light", 250, ["lux"], 1.7e9 + TIME_S, PPG, 0),
    )
    recording, (ecg, ppg) = read_recording(tmp_path / "r.xdf"), signals(tmp_path / "r.xdf").values()
    assert (recording.start_s, len(recording.channels)) == (pytest.approx(100), 2)
    assert (ecg.name, ecg.unit) == ("Belt.ch1", "µV")
    assert np.flatnonzero(ecg.samples[:] != ECG).tolist() == list(range(500, 600))
    assert np.array_equal(ppg.samples[:], np.r_[[np.nan] * 250, PPG], equal_nan=True)


@pytest.mark.parametrize("spread_s", [0.001, 0.03])
def test_xdf_with_jitter(tmp_path, spread_s):
    times_s = 50 + TIME_S + np.random.default_rng(1).uniform(0, spread_s, 1000)
    xdf(tmp_path / "r.xdf", ("Belt", "ECG", 250, [], times_s, ECG, 0))
    ecg = signals(tmp_path / "r.xdf")["ecg"]
    assert ecg.rate_hz == pytest.approx(250, rel=2e-3)
    assert np.array_equal(ecg.samples[:], ECG)


def test_an_xdf_that_was_cut_short_is_read_with_a_notice(tmp_path, caplog):
    xdf(path := tmp_path / "r.xdf", ("Belt", "ECG", 250, [], TIME_S, ECG, 0))
    path.write_bytes(path.read_bytes()[:-200])
    assert np.array_equal(signals(path)["ecg"].samples[:], ECG[:900])
    assert "cut short" in caplog.text


@pytest.mark.parametrize("pause_s", [2, None])
@pytest.mark.parametrize("version", [5, 7.3])
def test_labchart_blocks_of_counts(tmp_path, caplog, version, pause_s):
    arrays = {
        "data": np.r_[ECG[:500] - 3, PPG[:200], 2 * ECG[500:]].astype("i2")[None],
        "datastart": [[1, 701], [501, -1], [-1, -1]],
        "dataend": [[500, 1200], [700, -1], [-1, -1]],
        "samplerate": [[250, 250], [100, 0], [0, 0]],
        "scaleoffset": [[3, 0], [0, 0], [0, 0]],
        "scaleunits": [[1, 0.0005], [1, 0], [0, 0]],
        "unittextmap": [[1, 2], [2, -1], [-1, -1]],
    } | ({"blocktimes": [[739000, 739000 + (2 + pause_s) / 86400]]} if pause_s else {})
    words = {"titles": ["ECG", "PPG", "Off"], "unittext": ["mV", "V "]}
    if version == 5:
        savemat(tmp_path / "r.mat", arrays | words)
    else:
        codes = {key: [list(word.encode()) for word in each] for key, each in words.items()}
        kinds = {key: {"MATLAB_class": np.bytes_("char")} for key in words}
        hdf5({k: np.transpose(v) for k, v in (arrays | codes).items()}, kinds)(tmp_path / "r.mat")
    ecg, ppg = read_recording(tmp_path / "r.mat").channels
    assert [(c.name, c.unit, c.rate_hz) for c in (ecg, ppg)] == [
        ("ECG", "mV", 250),
        ("PPG", "V", 100),
    ]
    wanted = np.insert(ECG, 500, [np.nan] * 250 * (pause_s or 0))
    assert ecg.samples[:] == pytest.approx(wanted, nan_ok=True)
    assert np.array_equal(ppg.samples[:], PPG[:200])
    assert ("joined end to end" in caplog.text) == (pause_s is None)


def test_one_labchart_channel_whose_blocks_differ_in_rate(tmp_path):
    blocks = {"datastart": [[1, 1001]], "dataend": [[1000, 1400]], "samplerate": [[250, 125]]}
    savemat(tmp_path / "r.mat", labchart(**blocks, titles=["ECG"]))
    (channel,) = read_recording(tmp_path / "r.mat").channels
    assert (channel.rate_hz, channel.duration_s) == (250, 7.2)
    assert np.array_equal(channel.samples[1000::2], PPG[:400])
    savemat(tmp_path / "r.mat", labchart(dataend=[[1000], [1401]]))
    with pytest.raises(InputError, match="do not fit the data"):
        read_recording(tmp_path / "r.mat")


def test_a_workbook_says_which_sheet_and_row(tmp_path, caplog):
    rows = [["ecg"], *([value] for value in [1.234, 5, None, *ECG])]
    sheets = {"Beats": [["rr"], *([n] for n in range(2000))], "One": rows, "Two": rows}
    workbook(path := tmp_path / "r.xlsx", sheets)
    samples = read_recording(path, 250).channels[0].samples[:]
    assert np.array_equal(samples, np.r_[1.234, 5, np.nan, ECG], equal_nan=True)
    assert "reading sheet 'One' and not 'Beats' or 'Two'" in caplog.text
    rows[500] = ["1.2.3"]
    workbook(path, {"One": rows})
    with pytest.raises(InputError, match=r"r\.xlsx, sheet 'One', row 502"):
        read_recording(path, 250)


def test_parquet_nulls_and_lost_rows_are_gaps(tmp_path):
    kept = np.r_[:500, 600:1000]
    ecg = pa.array(ECG[kept].astype("i2"), mask=kept == 7)
    stamps = pa.array(np.array(DATES, "M8[ns]")[kept])
    pq.write_table(pa.table({"at": stamps, "ecg": ecg}), tmp_path / "r.parquet", row_group_size=70)
    samples = signals(tmp_path / "r.parquet")["ecg"].samples[:]
    assert np.flatnonzero(samples != ECG).tolist() == [7, *range(500, 600)]


def test_hdf5_units_belong_to_their_own_dataset_and_links_are_not_followed(tmp_path):
    hdf5({"ecg": PPG}, {})(other := tmp_path / "other.h5")
    datasets = {"ecg": ECG, "x": PPG, "link": h5py.ExternalLink(other, "ecg")}
    hdf5(datasets, {"/": {"fs": 250}, "ecg": {"units": "mV"}})(tmp_path / "r.h5")
    assert [each.unit for each in read_recording(tmp_path / "r.h5").channels] == ["mV", ""]


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
@pytest.mark.parametrize("name", ["r.rec", "r.REC", "r"])
def test_an_edf_that_strays_from_ascii(tmp_path, name, encoding):
    scale = {"physical_range": (-0.5, 0.5), "digital_range": (-1000, 1000)}
    signal = edfio.EdfSignal(ECG / 2000, 250, label="label", physical_dimension="unit", **scale)
    content = edfio.Edf([signal], annotations=[]).to_bytes().replace(b"0.5 ", b"0,5\0", 2)
    for old, new in ((b"label ", "ECG à"), (b"unit", "µV")):
        content = content.replace(old, new.encode(encoding).ljust(len(old)), 1)
    (tmp_path / name).write_bytes(content)
    (channel,) = read_recording(tmp_path / name).channels
    assert (channel.name, channel.unit) == ("ECG à", "µV")
    assert channel.samples[:] == pytest.approx(ECG / 2000)
