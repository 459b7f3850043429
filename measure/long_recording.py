"""Run the command on a day of the synthetic subject, and fail if memory or time is out of bounds.

The arguments are the signals, by default ECG and BCG, and then any options of `auricle run`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import takewhile
from pathlib import Path

import numpy as np

from auricle.analysis.synthetic_recording import record_subject

HOURS = (3, 24)
MOST_MB, MOST_RATIO = 500, 1.25
_RATE_HZ, _LOOP_S = 500, 120


def write_record(folder: Path, roles: list[str], hours: int) -> Path:
    """Two minutes, over and over, in 16 bits."""
    channels = {c.name: c.samples[::2] for c in record_subject(ppg=True)[0].channels}
    loop = np.transpose([channels[role] * 30_000 / channels[role].max() for role in roles])
    with (folder / "day.dat").open("wb") as file:
        for _ in range(hours * 3600 // _LOOP_S):
            file.write(loop.astype("<i2").tobytes())
    signals = "".join(f"day.dat 16 1 16 0 0 0 0 {role}\n" for role in roles)
    header = folder / "day.hea"
    header.write_text(f"day {len(roles)} {_RATE_HZ} {hours * 3600 * _RATE_HZ}\n{signals}")
    return header


def measure(arguments: list[object], folder: Path) -> tuple[float, float]:
    """Seconds, and the peak of resident memory in MB."""
    command = [Path(sys.executable).with_name("auricle"), "run", *arguments, "--out", folder]
    began = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("the replay failed")
    return time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e6


if __name__ == "__main__":
    given = list(takewhile(lambda word: word[0] != "-", sys.argv[1:]))
    roles, options = given or ["ecg", "bcg"], sys.argv[1 + len(given) :]
    paces, peaks_mb = [], []
    with tempfile.TemporaryDirectory() as name:
        for hours in HOURS:
            seconds, peak_mb = measure(
                [write_record(Path(name), roles, hours), *options], Path(name)
            )
            windows = json.loads(Path(name, "day.result.json").read_text())["windows"]
            beats = sum(window["beats"] for window in windows)
            print(f"{hours} h: {seconds:.0f} s, {peak_mb:.0f} MB, {beats} beats", flush=True)
            paces.append(seconds / hours)
            peaks_mb.append(peak_mb)
    print(
        f"An hour of the longer takes {paces[1] / paces[0]:.2f} of an hour of the shorter "
        f"(targets: at most {MOST_RATIO}, and {MOST_MB} MB)"
    )
    sys.exit(paces[1] / paces[0] > MOST_RATIO or max(peaks_mb) > MOST_MB)
