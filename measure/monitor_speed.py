"""Time a replay of the whole monitor beside NeuroKit2, and fail if it takes too long.

Both start from the samples in memory and run on one core. Replay's time includes the models of the
front ends, every edge of SCK and of the clock, and the check against the golden model.
"""

import os
import sys
from functools import partial
from pathlib import Path
from statistics import median

import neurokit2

from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from measure.replay_speed import seconds

TARGET_RATIO = 5.0
ROUNDS = 3
_RATE_HZ = 125


def eight_minutes() -> Recording:
    """BIDMC patient 04's ECG and PPG if they are at hand; else the synthetic subject's."""
    if data := os.environ.get("AURICLE_DATA"):
        whole = read_recording(Path(data, "bidmc", "bidmc_04_Signals.csv"))
        return Recording(whole.name, tuple(whole.assign({"ecg": None, "ppg": None}).values()))
    body = record_subject(duration_s=480)[1]
    signals = {"ecg": body.electrodes_v, "ppg": -body.ir}
    channels = (Channel(name, _RATE_HZ, values[::8]) for name, values in signals.items())
    return Recording("the synthetic subject", tuple(channels))


def rival(recording: Recording) -> None:
    ecg, ppg = (channel.samples[:] for channel in recording.channels)
    neurokit2.ecg_process(ecg, sampling_rate=_RATE_HZ)
    neurokit2.ppg_process(ppg, sampling_rate=_RATE_HZ)


if __name__ == "__main__":
    both = eight_minutes()
    play = partial(replay, both, core="monitor")
    if mismatches := play().mismatches:  # This also compiles, outside the timing.
        sys.exit(mismatches[0])
    rounds = [(seconds(play), seconds(lambda: rival(both))) for _ in range(ROUNDS)]
    ours, theirs = (median(times) for times in zip(*rounds, strict=True))
    print(
        f"{both.name}, monitor, median of {ROUNDS}: replay {ours:.1f} s, NeuroKit2 {theirs:.1f} s, "
        f"ratio {ours / theirs:.2f} (target: at most {TARGET_RATIO:g})"
    )
    sys.exit(ours / theirs > TARGET_RATIO)
