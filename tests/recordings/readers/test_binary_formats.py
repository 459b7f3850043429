import zipfile

import edfio
import h5py
import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from auricle.recordings import limits, readers
from auricle.recordings.readers import read_recording
from auricle.spec.errors import InputError

ECG, PPG = np.random.default_rng(0).integers(-999, 999, (2, 1000)).astype(float)
TIME_S = np.arange(1000) / 250
BOTH = np.array([ECG, PPG])


def edf(path, file=edfio.Edf, signal=edfio.EdfSignal):
    scale = {"physical_range": (-1000, 1000), "digital_range": (-1000, 1000)}
    signals = [
        signal(ECG, 250, label="ECG II", physical_dimension="mV", **scale),
        signal(PPG[:400], 100, label="Pleth", **scale),
    ]
    file(signals, annotations=[edfio.EdfAnnotation(1, None, "note")]).write(path)


def version_7_3(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file["rec/data"], file["rec/Fs"] = BOTH, [[250.0]]
        for name in ("II", "PPG"):
            file[f"#refs#/{name}"] = np.array([[ord(letter)] for letter in name], np.uint16)
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        file["rec/labels"] = [[file["#refs#/II"].ref], [file["#refs#/PPG"].ref]]
        file["rec/labels"].attrs["MATLAB_class"] = np.bytes_("cell")


def segments(path):
    for name, rows in (("a", slice(600)), ("b", slice(600, None))):
        described = {"fmt": ["16"] * 2, "adc_gain": [1, 1], "baseline": [0, 0]}
        wfdb.wrsamp(
            name,
            250,
            ["mV", "NU"],
            ["II", "PLETH"],
            BOTH.T[rows],
            write_dir=path.parent,
            **described,
        )
    path.write_text("r/2 2 250 1000\na 600\nb 400\n")


# Each with the PPG's rate.
FORMS = {
    "r.edf": (edf, 100),
    "r.BDF": (lambda p: edf(p, edfio.Bdf, edfio.BdfSignal), 100),
    "r.hea": (segments, 250),
    "fields.npy": (lambda p: np.save(p, np.rec.array([TIME_S, *BOTH], names="t,ecg,ppg")), 250),
    "vectors.npz": (lambda p: np.savez_compressed(p, ecg=ECG, ppg=PPG, fs=250, r=[1, 5]), 250),
    "rates.npz": (lambda p: np.savez(p, ecg=ECG, fs=250, ppg=PPG[:400], ppg_fs=100), 100),
    "rows.npz": (lambda p: np.savez(p, x=BOTH, labels=["ecg", "ppg"], time_ms=1e3 * TIME_S), 250),
    "dates.npz": (
        lambda p: np.savez(p, ecg=ECG, ppg=PPG, at=np.arange(0, 4000, 4).astype("M8[ms]")),
        250,
    ),
    "vectors.mat": (
        lambda p: savemat(p, {"ECG": ECG, "ppg": PPG, "Fs": 250, "heart_rate": 60}),
        250,
    ),
    "version 4.mat": (lambda p: savemat(p, {"ecg": ECG, "ppg": PPG, "t": TIME_S}, format="4"), 250),
    "structures.mat": (
        lambda p: savemat(p, {"ecg": {"x": ECG, "fs": 250}, "ppg": {"x": PPG[:400], "fs": 100}}),
        100,
    ),
    "biopac.mat": (
        lambda p: savemat(
            p, {"data": BOTH.T, "labels": ["ECG", "PPG"], "isi": 4, "isi_units": "ms"}
        ),
        250,
    ),
    "version 7.3.mat": (version_7_3, 250),
}


@pytest.mark.parametrize("name", FORMS)
def test_any_stretch_of_each_format_reads_back(tmp_path, monkeypatch, name):
    monkeypatch.setattr(readers, "_HELD_SAMPLES", 0)
    write, ppg_hz = FORMS[name]
    write(tmp_path / name)
    found = read_recording(tmp_path / name).assign({"ecg": None, "ppg": None})
    assert [channel.rate_hz for channel in found.values()] == [250, ppg_hz]
    assert np.array_equal(found["ppg"].samples[:], PPG[: 4 * ppg_hz])

    @given(st.integers(0, 1000), st.integers(0, 1100))
    def check(start, stop):
        assert np.array_equal(found["ecg"].samples[start:stop], ECG[start:stop])

    check()


@pytest.mark.parametrize("name", [n for n in FORMS if "7.3" in n or not n.endswith(".mat")])
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, name):
    FORMS[name][0](path := tmp_path / name)
    whole = path.read_bytes()

    @given(st.integers(0, min(len(whole), 1200) - 1), st.binary(max_size=3), st.booleans())
    def check(at, junk, cut):
        path.write_bytes(whole[:at] + (b"" if cut else junk + whole[at + len(junk) :]))
        try:
            channels = read_recording(path).channels
        except InputError as error:
            channels, message = None, str(error)
        assert all(c.rate_hz > 0 and len(c.samples) for c in channels) if channels else message

    check()


@pytest.mark.parametrize("kind", [b"\x00", b"\x63", None])
def test_a_matlab_file_that_may_crash_scipy(tmp_path, kind):
    savemat(path := tmp_path / "r.mat", {"ecg": ECG})
    whole = path.read_bytes()
    path.write_bytes(whole[:176] + (kind + whole[177:] if kind else b""))
    with pytest.raises(InputError, match="no readable MATLAB file"):
        read_recording(path, 250)


@pytest.mark.parametrize("array", [BOTH, BOTH.T, np.asfortranarray(BOTH).astype(">i2")])
def test_a_bare_matrix_has_time_along_its_longer_side(tmp_path, array):
    np.save(tmp_path / "r.npy", array)
    assert np.array_equal(
        [c.samples for c in read_recording(tmp_path / "r.npy", 99).channels], BOTH
    )


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"ecg": ECG}, "sample rate is unknown"),
        ({"ecg": ECG, "ppg": PPG[:400], "fs": 250}, "'ecg' and 'ppg' differ in length"),
        ({"ecg": ECG, "fs": 250, "srate": 500}, "'srate' is 500"),
        ({"ecg": ECG, "fs": -1}, "'fs' is -1"),
        ({"ecg": ECG * 1j, "cube": np.ones((3, 3, 3)), "fs": 250}, "no vector or matrix"),
        ({"ecg": np.array([{}, {}])}, "pickled"),
        ({"ecg": ECG, "t": np.where(TIME_S < 2, TIME_S, TIME_S - 1)}, "sample 500: times stop"),
        ({"x": np.zeros((600, 513), np.int8), "fs": 250}, "513 channels, and the limit is 512"),
        ({"ecg": ECG, "fs": 0.001}, "11.57 days, and the limit is 7"),
    ],
)
def test_arrays_that_cannot_be_used(tmp_path, arrays, message):
    np.savez(tmp_path / "r.npz", **arrays)
    with pytest.raises(InputError, match=message):
        read_recording(tmp_path / "r.npz")


def test_what_is_too_large_is_refused_before_it_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 7000)
    monkeypatch.setattr(limits, "MAX_WHOLE_BYTES", 7000)
    with zipfile.ZipFile(tmp_path / "r.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x.npy", bytes(8000))
    savemat(tmp_path / "r.mat", {"ecg": 0 * ECG}, do_compression=True)
    (tmp_path / "r.csv").write_bytes(bytes(8000))
    (tmp_path / "s.hea").write_text("s 1 250 9999999999\nabsent.dat 16\n")
    for name in ("r.npz", "r.mat", "r.csv", "s.hea"):
        with pytest.raises(InputError, match="the limit is"):
            read_recording(tmp_path / name)


def test_an_interrupted_edf_keeps_its_times(tmp_path):
    edf(path := tmp_path / "r.edf")
    later = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+3\x14\x14", b"+7\x14\x14")
    path.write_bytes(later)
    ecg = read_recording(path).channels[0]
    assert np.array_equal(ecg.samples, np.insert(ECG, 750, [np.nan] * 1000), equal_nan=True)
    assert ecg.unit == "mV"
    path.write_bytes(later.replace(b"+7\x14\x14", b"+1\x14\x14"))
    with pytest.raises(InputError, match="data record 3 begins before"):
        read_recording(path)


def test_an_edf_that_was_cut_short_is_read_with_a_notice(auricle, tmp_path):
    edf(path := tmp_path / "r.edf")
    path.write_bytes(path.read_bytes()[:-9])
    status, out, err = auricle("info", path)
    assert (status, "750" in out, "reading 3 of 4 data records" in err) == (0, True, True)


def test_segments_that_lack_a_signal_leave_a_gap(tmp_path):
    segments(path := tmp_path / "r.hea")
    wfdb.wrsamp("c", 250, ["NU"], ["PLETH"], BOTH.T[:50, 1:], fmt=["16"], write_dir=tmp_path)
    layout = "".join(
        f"~ 0 1/{each} 16 0 0 0 0 {n}\n" for each, n in (("mV", "II"), ("NU", "PLETH"))
    )
    (tmp_path / "l.hea").write_text(f"l 2 250 0\n{layout}")
    path.write_text("r/4 2 250 750\nl 0\na 600\n~ 100\nc 50\n")
    ecg, ppg = (channel.samples for channel in read_recording(path).channels)
    assert np.array_equal(ecg, np.append(ECG[:600], [np.nan] * 150), equal_nan=True)
    assert np.flatnonzero(np.isnan(ppg)).tolist() == list(range(600, 700))
