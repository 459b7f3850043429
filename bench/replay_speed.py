"""Time a 30-minute replay beside wfdb's XQRS detector, and fail if it takes over twice as long.

Both start from the samples in memory and run on one core. Replay's time includes resampling,
scaling, every SCK and core clock edge, and the check against the golden model.
"""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
from wfdb.processing import xqrs_detect

from auricle.host.readers import read_recording
from auricle.host.recording import Channel, Recording
from auricle.sim.replay.pipeline import replay
from auricle.sim.replay.synthetic import record_subject

TARGET_RATIO = 2.0
ROUNDS = 5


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


def main() -> int:
    recording = half_hour()
    ecg = recording.channels[0]
    if mismatches := replay(recording).mismatches:  # This also compiles, outside the timing.
        print(*mismatches, sep="\n")
        return 1
    rounds = [
        (
            seconds(lambda: replay(recording)),
            seconds(lambda: xqrs_detect(ecg.samples, ecg.rate_hz, verbose=False)),
        )
        for _ in range(ROUNDS)
    ]
    ours, theirs = (median(times) for times in zip(*rounds, strict=True))
    print(
        f"{recording.name}, median of {ROUNDS}: replay {ours:.2f} s, XQRS {theirs:.2f} s, "
        f"ratio {ours / theirs:.2f} (target: at most {TARGET_RATIO:g})"
    )
    return int(ours / theirs > TARGET_RATIO)


if __name__ == "__main__":
    sys.exit(main())
