import json
from pathlib import Path

import pytest

from auricle.recordings.readers.folders import recordings_in
from auricle.sim import info


def test_the_table_and_the_object(auricle):
    Path("r.csv").write_text("t,V1,II (mV),Pleth,ABP_mmHg\n0,1,2,3,4\n0.008,1,2,3,4\n")
    status, out, _ = auricle("info", "r.csv")
    assert (status, " ".join(out.splitlines()[3].split())) == (0, "II (mV) 1 125 2 0.0 mV ecg")
    found = json.loads(auricle("info", "r.csv", "--json")[1])
    assert [channel["role"] for channel in found["channels"]] == [None, "ecg", "ppg", "abp"]
    assert (found["format"], found["questions"]) == (1, [])


def test_it_asks_for_what_a_run_would_lack(auricle):
    Path("r.csv").write_text("ecg1,ecg2,bcg,x\x1b[J\n1,2,3,4\n")
    found = info("r.csv")
    assert [(c["role"], c["rate_hz"]) for c in found["channels"][1:3]] == [
        (None, None),
        ("bcg", None),
    ]
    out = auricle("info", "r.csv")[1]
    assert ("give --fs" in out, "give --ecg" in out, "\x1b" in out) == (True, True, False)


@pytest.mark.parametrize(
    ("folder", "count"),
    [("mitdb", 48), ("nstdb", 5), ("bcg", 2), ("bidmc", 6), ("bidmc_more", 23), ("formats", 5)],
)
def test_every_real_recording_loads(data, folder, count):
    found = {path.name: info(path) for path in recordings_in(data / folder, lambda _: False)}
    assert len(found) == count
    assert all(channel["rate_hz"] for each in found.values() for channel in each["channels"])


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("bcg/bcg_only.txt", ("BCG", 1000, 15_000, None, "bcg")),
        ("formats/opensignals_ecg.txt", ("CH1", 200, 2370, "counts", "ecg")),
        ("formats/supine_1min.edf", ("ECG", 1000, 60_000, "mV", "ecg")),
    ],
)
def test_devices_own_files(data, path, expected):
    channel = info(data / path)["channels"][-1]
    assert tuple(channel[k] for k in ("name", "rate_hz", "samples", "unit", "role")) == expected
