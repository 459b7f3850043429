"""Run the command on a day of the synthetic subject, and fail if memory or time is out of bounds.

The arguments are the signals, by default every sensor, and then any options of `auricle run`.
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

import numpy as np
import psutil

from auricle.analysis.synthetic_recording import record_subject
from auricle.recordings.axes import AXES

HOURS = (1, 24)
MOST_MB, MOST_RATIO, LEAST_SPEED = 500, 1.25, 60
_RATE_HZ, _LOOP_S = 500, 120
_FULL_SCALE = 30_000


def write_record(folder: Path, roles: list[str], hours: int) -> Path:
    """Two minutes, over and over, in 16 bits."""
    channels = {c.name: c for c in record_subject(ppg=True, axes=True)[0].channels}
    gains = {role: _FULL_SCALE / np.abs(channels[role].samples[:]).max() for role in roles}
    loop = np.transpose([channels[role].samples[::2] * gains[role] for role in roles])
    with (folder / "day.dat").open("wb") as file:
        for _ in range(hours * 3600 // _LOOP_S):
            file.write(loop.astype("<i2").tobytes())
    units = {role: f"{gains[role]:f}/g" if role in AXES else "1" for role in roles}
    signals = "".join(f"day.dat 16 {units[role]} 16 0 0 0 0 {role}\n" for role in roles)
    header = folder / "day.hea"
    header.write_text(f"day {len(roles)} {_RATE_HZ} {hours * 3600 * _RATE_HZ}\n{signals}")
    return header


def measure(arguments: list[object], folder: Path) -> tuple[float, float]:
    """Seconds, and the peak in MB of all its processes together, with shared pages counted once."""
    command = [Path(sys.executable).with_name("auricle"), "run", *arguments, "--out", folder]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
        time.sleep(0.2)
    if process.returncode:
        sys.exit("the replay failed")
    return time.perf_counter() - began, peak / 1e6


if __name__ == "__main__":
    given = list(takewhile(lambda word: word[0] != "-", sys.argv[1:]))
    roles, options = given or ["ecg", "bcg", "red", "ir", *AXES], sys.argv[1 + len(given) :]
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
    ratio, speed = paces[1] / paces[0], 3600 / paces[1]
    print(
        f"An hour of the day takes {ratio:.2f} of the hour alone, at {speed:.0f} times real speed "
        f"(targets: at most {MOST_RATIO}, at least {LEAST_SPEED}, and at most {MOST_MB} MB)"
    )
    sys.exit(ratio > MOST_RATIO or speed < LEAST_SPEED or max(peaks_mb) > MOST_MB)
