import numpy as np
import pytest
import scipy.io
import wfdb

from auricle.recordings.rate_reference import find_reference, read_reference
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError

# 60 beats a minute for 10 s, and then 120.
BEATS_S = np.append(np.arange(0.5, 10), np.arange(10, 20, 0.5))
ENDS_S = np.array([8.0, 10, 18, 40])
FROM_BEATS = [60, 64, 120, np.nan]
PPG = np.sin(np.arange(1000) / 7)


def given(tmp_path, text, start_s=0):
    (path := tmp_path / "ref.csv").write_text(text)
    recording = Recording("r", (Channel("ppg", 50, PPG),), start_s)
    return read_reference(path, recording).over(start_s + ENDS_S)


@pytest.mark.parametrize(
    ("text", "start_s", "expected"),
    [
        ("\n".join(map(str, BEATS_S)), 0, FROM_BEATS),
        ("r_peak_s,format\n" + "".join(f"{100 + s},1\n" for s in BEATS_S), 100, FROM_BEATS),
        ("70\n71\n72\n73\n74\n75\n", 100, [70, 71, 75, np.nan]),
        ("bpm\n70\n0\n72\n", 0, [70, np.nan, np.nan, np.nan]),
        ("bpm\nNA\n70\n71\n", 0, [np.nan, 70, np.nan, np.nan]),
        ("time_s,hr\n1,60\n7,70\n9,80\n12,\n", 0, [65, 75, np.nan, np.nan]),
        ("time_s,bpm\n8,60\n10,70\n12,80\n", 0, [60, 70, np.nan, np.nan]),
        ("time_ms,HR,HR_ref\n1000,99,60\n9000,99,70\n", 0, [60, 70, np.nan, np.nan]),
    ],
)
def test_each_kind_of_table(tmp_path, text, start_s, expected):
    assert given(tmp_path, text, start_s) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,4\n", "is no reference"),
        ("time_s,hr\n1,\n2,\n3,\n", "is no reference"),
        ("bpm\nnot yet\n70\n71\n", "write 0 for a window"),
        ("bpm\n70\n\n72\n71\n", "line 2: the next line is empty"),
        ("70\n700\n71\n", "value 2 is 700"),
        ("100\n350\n600\n850\n", "give their times in seconds"),
        ("time_s,hr,bpm\n1,60,61\n2,60,61\n", "could each be the reference"),
    ],
)
def test_a_bad_table(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        given(tmp_path, text)


def own(path):
    reference = find_reference(path, read_recording(path, 50))[0]
    return reference.source, pytest.approx(reference.over(ENDS_S).tolist(), nan_ok=True)


def test_a_file_beside_comes_before_beats_inside(tmp_path):
    path = tmp_path / "DATA_01.npz"
    np.savez(path, ppg=PPG, bpmECG=np.full(30, 99), timeECG=BEATS_S)
    assert own(path) == ("timeECG", FROM_BEATS)
    scipy.io.savemat(tmp_path / "REF_01.mat", {"BPM0": [[70.0], [69]]})
    assert own(path) == ("REF_01.mat", [70, 69, np.nan, np.nan])


def test_annotations(tmp_path):
    wfdb.wrsamp("a", 50, ["mV"], ["PLETH"], PPG[:, None], fmt=["16"], write_dir=str(tmp_path))
    wfdb.wrann("a", "atr", (50 * BEATS_S).astype(int), ["N"] * 30, write_dir=str(tmp_path))
    assert own(tmp_path / "a.hea") == ("a.atr", FROM_BEATS)


def test_channels_of_marks_and_of_rates(tmp_path):
    path, marks = tmp_path / "r.npz", np.isin(np.arange(1000), 50 * BEATS_S).astype(int)
    np.savez(path, ppg=PPG, HR=np.full(1000, 80), beats=marks)
    assert own(path) == ("beats", FROM_BEATS)
    np.savez(path, ppg=PPG, HR=np.full(1000, 80))
    assert own(path) == ("HR", [80, 80, 80, np.nan])
    np.savez(path, ppg=PPG)
    with pytest.raises(InputError, match="give --reference"):
        own(path)
