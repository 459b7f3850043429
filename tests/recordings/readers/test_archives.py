import gc
import gzip
import json
import logging
import shutil
import tempfile
import zipfile
from pathlib import Path

import edfio
import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from auricle.analysis.cohort.finding import find_recordings, result_stems
from auricle.recordings import limits, readers
from auricle.recordings.readers import read_recording
from auricle.spec.errors import InputError, ToolError

ECG = np.random.default_rng(0).integers(-999, 999, 1000).astype(float)
CSV = "time_s,ecg\n" + "".join(f"{at / 250},{value}\n" for at, value in enumerate(ECG))
BARE = "".join(f"{value}\t{at % 2}\n" for at, value in enumerate(ECG))
SIDECAR = {"SamplingFrequency": 250, "StartTime": -1.5, "Columns": ["cardiac", "trigger"]}


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.INFO, "auricle")
    (folder := tmp_path / ".temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(readers, "_HELD_SAMPLES", 0)
    return folder


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    data = content if isinstance(content, bytes) else content.encode()
    path.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)
    return path


def zipped(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return path


def plain_files(folder, name):
    folder.mkdir()
    if name == "r.hea":
        scale = {"fmt": ["16"], "adc_gain": [1], "baseline": [0]}
        wfdb.wrsamp("r", 250, ["mV"], ["II"], ECG[:, None], write_dir=folder, **scale)
    elif name == "r.rec":
        scale = {"physical_range": (-1000, 1000), "digital_range": (-1000, 1000)}
        edfio.Edf([edfio.EdfSignal(ECG, 250, label="ECG", **scale)]).write(folder / name)
    elif name == "r.npz":
        np.savez(folder / name, ecg=ECG, fs=250)
    else:
        put(folder / name, CSV)
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("ending", [".gz", ".zip"])
@pytest.mark.parametrize("name", ["r.csv", "r.rec", "r.hea", "r.npz", "r.log"])
def test_a_packed_recording_reads_as_the_plain_one(tmp_path, temporary, name, ending):
    files, path = plain_files(tmp_path / "plain", name), tmp_path / f"{name}{ending}"
    if ending == ".gz":
        for each, content in files.items():
            put(tmp_path / f"{each}.gz", content)
    else:
        clutter = {f"__MACOSX/._{name}": "\0", "README.txt": CSV, "notes.txt": "At 250 Hz."}
        zipped(path, {f"study/{each}": content for each, content in files.items()} | clutter)
    recording = read_recording(path)
    gc.collect()
    assert (recording.name, recording.files[0]) == (path.name, path)
    assert recording.channels[0].rate_hz == 250
    assert np.array_equal(recording.channels[0].samples[100:900], ECG[100:900])
    del recording
    gc.collect()
    assert not list(temporary.iterdir())


def test_content_counts_before_the_ending(tmp_path):
    put(tmp_path / "r.gz", CSV).rename(tmp_path / "packed.csv")
    put(tmp_path / "r", CSV).rename(tmp_path / "plain.csv.gz")
    for name in ("packed.csv", "plain.csv.gz", put(tmp_path / "text.rec", CSV)):
        assert np.array_equal(read_recording(tmp_path / name).channels[0].samples[:], ECG)


@pytest.mark.parametrize("name", ["../../../out.csv", "{}/out.csv", "..\\..\\..\\out.csv"])
def test_a_member_stays_in_the_temporary_folder(tmp_path, name):
    recording = read_recording(zipped(tmp_path / "r.zip", {name.format(tmp_path): CSV}))
    assert len(recording.channels[0].samples) == 1000
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"a.csv": CSV, "b/c.csv": CSV}, r"r\.zip holds 2 recordings \(a\.csv, b/c\.csv\)"),
        ({}, "holds no recording"),
        ({"a.csv": "ecg\n1\n2\n3\n"}, r"^\S*/r\.zip/a\.csv: the sample rate is unknown"),
        ({"r.hea": "r 1 250\n../../../r.zip 16\n"}, "names a file elsewhere"),
        ({"r.hea": "r 1 250\nr.dat 16\n"}, r"cannot read \S*r\.zip/r\.dat"),
    ],
)
def test_a_zip_that_is_not_one_recording(tmp_path, temporary, members, message):
    with pytest.raises(InputError, match=message):
        read_recording(zipped(tmp_path / "r.zip", members))
    assert not list(temporary.iterdir())


def test_a_notice_names_the_archive(tmp_path, caplog):
    read_recording(path := put(tmp_path / "r.csv.gz", CSV), 500)
    assert caplog.messages[0].startswith(f"{path}: ")


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "MAX_WHOLE_BYTES"])
def test_a_bomb_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 10**6)
    text = b"0\n" * 10**6
    for path in (put(tmp_path / "r.csv.gz", text), zipped(tmp_path / "r.zip", {"r.csv": text})):
        with pytest.raises(InputError, match="the limit is"):
            read_recording(path, 250)


def test_unpacking_stops_before_the_disk_is_full(tmp_path, monkeypatch):
    nearly_full = shutil.disk_usage(tmp_path)._replace(free=10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: nearly_full)
    with pytest.raises(ToolError, match="set TMPDIR"):
        read_recording(put(tmp_path / "r.csv.gz", CSV))


def test_archives_within_archives_have_an_end(tmp_path):
    content = gzip.compress(gzip.compress(gzip.compress(CSV.encode())))
    with pytest.raises(InputError, match="too many times"):
        read_recording(put(tmp_path / "r.gz", content))


@pytest.mark.parametrize("name", ["r.csv.gz", "r.zip"])
def test_a_damaged_archive_is_never_misread(tmp_path, name):
    path = tmp_path / name
    whole = (put(path, CSV) if "gz" in name else zipped(path, {"r.csv": CSV})).read_bytes()

    @given(st.integers(0, len(whole) - 1), st.binary(min_size=1, max_size=3), st.booleans())
    def check(at, junk, cut):
        path.write_bytes(whole[:at] + (b"" if cut else junk + whole[at + len(junk) :]))
        try:
            samples, message = read_recording(path).channels[0].samples[:], ""
        except InputError as error:
            samples, message = ECG, str(error)
        assert np.array_equal(samples, ECG)
        assert "\n" not in message

    check()


def test_bids_fields_are_inherited_and_the_nearest_count(tmp_path):
    put(tmp_path / "physio.json", json.dumps({"cardiac": {"Units": "outside"}}))
    put(tmp_path / "set/dataset_description.json", "{}")
    put(tmp_path / "set/task-other_physio.json", json.dumps({"Columns": ["x"]}))
    top = put(tmp_path / "set/task-rest_physio.json", json.dumps(SIDECAR | {"StartTime": 9}))
    table = put(tmp_path / "set/sub-01/ses-a/func/sub-01_ses-a_task-rest_physio.tsv.gz", BARE)
    own = put(table.with_name("sub-01_ses-a_task-rest_physio.json"), '{"StartTime": -1.5}')
    recording = read_recording(table)
    assert (recording.start_s, recording.files) == (-1.5, (table, top, own))
    pulse = recording.assign({"ecg": None, "ppg": None})["ppg"]
    assert (pulse.name, pulse.rate_hz, pulse.unit) == ("cardiac", 250, "")
    assert np.array_equal(pulse.samples[:], ECG)
    assert read_recording(table, 100).channels[0].rate_hz == 100


def test_a_sidecar_in_a_zip_says_what_the_cardiac_column_is(tmp_path):
    members = {
        "sub-01_physio.json": json.dumps(
            SIDECAR | {"cardiac": {"Description": "ECG", "Units": "V"}}
        ),
        "sub-01_physio.tsv.gz": gzip.compress(BARE.encode()),
        "sub-01_events.tsv": BARE,
    }
    found = read_recording(zipped(tmp_path / "r.zip", members)).assign({"ecg": None, "ppg": None})
    assert [(role, channel.unit) for role, channel in found.items()] == [("ecg", "V")]


@pytest.mark.parametrize(
    ("sidecar", "message"),
    [
        (None, "give --fs"),
        ("{", r"physio\.json is no readable JSON sidecar"),
        ('{"Columns": ["a", "b"]}', 'no usable "SamplingFrequency"'),
        ('{"SamplingFrequency": 250, "Columns": ["a"]}', r"physio\.tsv\.gz has 2 columns"),
    ],
)
def test_a_sidecar_that_does_not_serve(tmp_path, sidecar, message):
    if sidecar:
        put(tmp_path / "sub-01_physio.json", sidecar)
    with pytest.raises(InputError, match=message):
        read_recording(put(tmp_path / "sub-01_physio.tsv.gz", BARE))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_sidecar_in_any_usual_encoding(tmp_path, encoding):
    fields = json.dumps(SIDECAR | {"cardiac": {"Units": "µV"}}, ensure_ascii=False)
    put(tmp_path / "a_physio.json", fields.encode(encoding))
    assert read_recording(put(tmp_path / "a_physio.tsv.gz", BARE)).channels[0].unit == "µV"


def test_a_sidecar_without_names_and_a_json_file_that_is_none(tmp_path):
    table = put(tmp_path / "a.tsv.gz", f"ecg\tcue\n{BARE}")
    put(tmp_path / "a.json", '{"SamplingFrequency": "250", "StartTime": 2}')
    recording = read_recording(table)
    first = recording.channels[0]
    assert (recording.start_s, first.name, first.rate_hz) == (2, "ecg", 250)
    put(tmp_path / "a.json", "[1, 2]")
    assert read_recording(table, 250).files == (table,)


def test_a_folder_yields_its_recordings_under_short_names(tmp_path):
    wanted = {
        **{f"a{at}.{end}": f"a{at}" for at, end in enumerate(("csv.gz", "zip", "csv.zip", "rec"))},
        **{f"b.{end}": f"b.{end}" for end in ("acq", "h5", "parquet", "xdf", "xlsx")},
        "set/sourcedata/raw.tsv": "set/sourcedata/raw",
        "set/sub-01/sub-01_physio.tsv.gz": "set/sub-01/sub-01_physio",
        "sub-02_ecg.tsv": "sub-02_ecg",
    }
    others = "~$b.xlsx", "__MACOSX/a.csv", "scan.nii.gz", "participants.tsv", "sub-02_stim.tsv.gz"
    in_set = "dataset_description.json", "README.txt", "phenotype/moca.tsv"
    for name in (*wanted, *others, *(f"set/{name}" for name in in_set)):
        put(tmp_path / name, "")
    names = [path.relative_to(tmp_path) for path in find_recordings([tmp_path], lambda _: False)]
    assert dict(zip(map(str, names), result_stems(names), strict=True)) == wanted


def test_a_run_on_bids_physiology(auricle, short_recording):
    ecg = short_recording.assign({"ecg": None})["ecg"]
    put(Path("sub-01_physio.tsv.gz"), "".join(f"{value:.4f}\n" for value in ecg.samples))
    fields = SIDECAR | {"SamplingFrequency": ecg.rate_hz, "Columns": ["ecg"]}
    put(Path("sub-01_physio.json"), json.dumps(fields))
    assert auricle("run", "sub-01_physio.tsv.gz", "--engine", "golden")[0] == 0
    result = json.loads(Path("auricle-out/sub-01_physio.result.json").read_text())
    assert result["windows"][0]["start_s"] == -1.5
