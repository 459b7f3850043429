"""Time the command beside software that finds the same beats, and fail if it takes too long.

Each time is of a whole process, from a file to every file written, with a warm cache. A replay on
the RTL includes the check against the golden model. The arguments choose among the races by name.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import wfdb

from auricle.analysis.synthetic_recording import record_subject
from auricle.recordings.readers import read_recording
from measure.ptt_speed import USE_WFDB_4, half_hour

AURICLE = Path(sys.executable).with_name("auricle")
_RATE_HZ = 125
_NEUROKIT = f"""
import sys, neurokit2, pandas
table = pandas.read_csv(sys.argv[1])
neurokit2.ecg_process(table["ecg"].to_numpy(), sampling_rate={_RATE_HZ})
if "ppg" in table:
    neurokit2.ppg_process(table["ppg"].to_numpy(), sampling_rate={_RATE_HZ})
"""
_XQRS = """
import sys, wfdb.processing
record = wfdb.rdrecord(sys.argv[1].removesuffix(".hea"))
wfdb.processing.xqrs_detect(record.p_signal[:, 0], record.fs, verbose=False)
"""


class Race(NamedTuple):
    """Each of ``limits`` is for those words after ``auricle``, as a share of the rival's time."""

    file: str
    rival: str
    script: str
    rounds: int
    limits: dict[str, float]


RACES = {
    "short": Race("short.csv", "NeuroKit2", _NEUROKIT, 5, {"run": 1, "info": 1 / 3}),
    "mit": Race("100.hea", "XQRS of wfdb 4", USE_WFDB_4 + _XQRS, 3, {"run": 1.5}),
    "newer": Race("100.hea", "today's XQRS", _XQRS, 1, {"run": math.inf}),
    "hour": Race(
        "hour.csv",
        "NeuroKit2",
        _NEUROKIT,
        1,
        {
            "run": 0.5,
            "run --engine golden": 0.2,
            "run --core monitor": 3,
            "run --core monitor --engine golden": 0.5,
        },
    ),
}


def write_files(folder: Path) -> None:
    """BIDMC patient 04, repeated, and MIT-BIH 100. Without those, the synthetic subject."""
    if data := os.environ.get("AURICLE_DATA"):
        patient = read_recording(Path(data, "bidmc", "bidmc_04_Signals.csv"))
        signals = [each.samples[:] for each in patient.assign({"ecg": None, "ppg": None}).values()]
        for path in Path(data, "mitdb").glob("100.*"):
            (folder / path.name).write_bytes(path.read_bytes())
    else:
        body, ecg = record_subject(duration_s=480)[1], half_hour().channels[0]
        signals = [1e3 * body.electrodes_v[::8], -body.ir[::8] / body.ir.std()]
        millivolts = ecg.samples[:][:, np.newaxis]
        form = {"formats": ["16"], "channel_names": ["ECG"], "units": ["mV"]}
        wfdb.write_signals(folder / "100", millivolts, fs=ecg.rate_hz, kind="physical", **form)
    count = 3600 * _RATE_HZ
    table = np.column_stack([np.arange(count) / _RATE_HZ, *(np.resize(s, count) for s in signals)])
    for name, rows in (("hour.csv", table), ("short.csv", table[: 10 * _RATE_HZ, :2])):
        heading = ",".join(("time_s", "ecg", "ppg")[: rows.shape[1]])
        np.savetxt(folder / name, rows, "%.5f", ",", header=heading, comments="")


def seconds(command: Sequence[object], folder: Path) -> float:
    began = time.perf_counter()
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - began


def is_lost(race: Race, folder: Path) -> bool:
    """They take turns, and their medians are compared."""
    for words in race.limits:
        seconds([AURICLE, *words.split(), RACES["short"].file], folder)  # This compiles.
    commands = [[sys.executable, "-c", race.script]]
    commands += [[str(AURICLE), *words.split()] for words in race.limits]
    rounds = [[seconds([*c, race.file], folder) for c in commands] for _ in range(race.rounds)]
    theirs, *ours = map(median, zip(*rounds, strict=True))
    lost = False
    for (words, limit), own in zip(race.limits.items(), ours, strict=True):
        print(
            f"{race.file}: `auricle {words}` {own:.2f} s, {race.rival} {theirs:.2f} s, "
            f"ratio {own / theirs:.2f} (target: at most {limit:.2g})",
            flush=True,
        )
        lost |= own / theirs > limit
    return lost


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        write_files(Path(temporary))
        sys.exit(sum(is_lost(RACES[name], Path(temporary)) for name in sys.argv[1:] or RACES) > 0)
