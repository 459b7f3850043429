import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.io import savemat

from auricle.recordings.readers import read_recording
from auricle.spec.errors import InputError

FAST_S, SLOW_S = np.arange(2500) / 250, 1 + np.arange(640) / 64
ARRAYS = {"ecg": np.sin(FAST_S), "ppg": np.sin(SLOW_S), "t_ecg": FAST_S, "ppg_time": SLOW_S}


def saved(path, arrays):
    if path.suffix == ".npz":
        np.savez(path, **arrays)
    elif path.suffix == ".mat":
        savemat(path, arrays)
    else:
        with h5py.File(path, "w") as file:
            file.update(arrays)
    return path


def check(recording):
    found = recording.assign({"ecg": None, "ppg": None})
    assert (recording.start_s, found["ecg"].rate_hz, found["ppg"].rate_hz) == (0, 250, 64)
    assert np.allclose(found["ecg"].samples, ARRAYS["ecg"])
    late = np.append(np.full(64, np.nan), ARRAYS["ppg"])
    assert np.allclose(found["ppg"].samples, late, equal_nan=True)


@pytest.mark.parametrize("name", ["a.npz", "a.mat", "a.h5"])
@pytest.mark.parametrize("rate_hz", [None, 250])
def test_a_vector_of_times_for_each_signal(tmp_path, name, rate_hz):
    check(read_recording(saved(tmp_path / name, ARRAYS), rate_hz))


def test_a_rate_serves_the_one_signal_without_times(tmp_path):
    arrays = {name: each for name, each in ARRAYS.items() if name != "t_ecg"}
    check(read_recording(saved(tmp_path / "a.npz", arrays | {"fs": 250})))
    with pytest.raises(InputError, match="'ecg' and 'ppg' differ in length"):
        read_recording(saved(tmp_path / "b.npz", arrays))


def test_a_given_rate_that_no_times_fit_is_refused(tmp_path):
    with pytest.raises(InputError, match="none gives 100 Hz; leave out --fs"):
        read_recording(saved(tmp_path / "a.npz", ARRAYS), 100)


def test_a_parquet_column_of_timestamps_for_each_signal(tmp_path):
    def column(name):
        values = ARRAYS[name]
        if name not in ("ecg", "ppg"):
            values = np.datetime64("2024-01-01", "us") + np.rint(1e6 * values).astype(int)
        return pa.concat_arrays([own := pa.array(values), pa.nulls(2500 - len(own), own.type)])

    pq.write_table(pa.table({name: column(name) for name in ARRAYS}), tmp_path / "a.parquet")
    check(read_recording(tmp_path / "a.parquet"))


def test_the_durations_that_pandas_writes(tmp_path):
    rows = (f"0 days 00:00:{time_s:09.6f},{np.sin(time_s)}\n" for time_s in FAST_S)
    (tmp_path / "a.csv").write_text("".join([",ecg\n", *rows]))
    assert read_recording(tmp_path / "a.csv").channels[0].rate_hz == 250
