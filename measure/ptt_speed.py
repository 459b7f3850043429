"""Time 30 minutes through the PTT processor beside XQRS, and fail if a build takes too long.

Both start from the samples in memory and run on one core. Replay's time includes resampling,
scaling, every SCK and core clock edge, and the check against the golden model.
"""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording

TARGET_RATIOS = {"published": 2.0, "extended": 3.0}
ROUNDS = 5
USE_WFDB_4 = """
import sys
sys.path.insert(0, {!r})
import wfdb.processing
assert wfdb.__version__ == "4.3.1", "run this through `make bench`"
""".format(str(Path(__file__).parent.parent / "build" / "wfdb-4"))
"""The targets were set against the XQRS of that version. Later ones are far faster."""
_XQRS = """
import pickle, time
samples, rate_hz = pickle.load(sys.stdin.buffer)
began = time.perf_counter()
wfdb.processing.xqrs_detect(samples, rate_hz, verbose=False)
print(time.perf_counter() - began)
"""


def half_hour() -> Recording:
    """MIT-BIH record 100 if it is at hand; else the synthetic subject at a like rate, in mV."""
    if data := os.environ.get("AURICLE_DATA"):
        return read_recording(Path(data, "mitdb", "100.hea"))
    body = record_subject(duration_s=1800)[1]
    ecg_mv = 1e3 * (body.electrodes_v - np.median(body.electrodes_v))
    return Recording("the synthetic subject", (Channel("ecg", 1000 / 3, ecg_mv[::3]),))


def seconds(job: Callable[[], object]) -> float:
    began = time.perf_counter()
    job()
    return time.perf_counter() - began


def too_slow(recording: Recording, build: str) -> int:
    ecg = recording.channels[0]
    play = partial(replay, recording, core="ptt_processor", build=build)
    if mismatches := play().mismatches:  # This also compiles, outside the timing.
        print(*mismatches, sep="\n")
        return 1
    rival, given = (
        [sys.executable, "-c", USE_WFDB_4 + _XQRS],
        pickle.dumps((ecg.samples[:], ecg.rate_hz)),
    )
    rounds = [
        (seconds(play), float(subprocess.check_output(rival, input=given))) for _ in range(ROUNDS)
    ]
    ours, theirs = (median(times) for times in zip(*rounds, strict=True))
    print(
        f"{recording.name}, {build}, median of {ROUNDS}: replay {ours:.2f} s, XQRS {theirs:.2f} s, "
        f"ratio {ours / theirs:.2f} (target: at most {TARGET_RATIOS[build]:g})"
    )
    return int(ours / theirs > TARGET_RATIOS[build])


if __name__ == "__main__":
    half = half_hour()
    sys.exit(max([too_slow(half, build) for build in TARGET_RATIOS]))
