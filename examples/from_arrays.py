"""From an array of ECG samples to its variability and its rhythm."""

import numpy as np

from auricle.sim import run

# A synthetic minute at 250 Hz. Breathing sways the intervals, and every 20th beat comes early.
time_s = np.arange(0, 60, 1 / 250)
beats_s = np.cumsum(0.8 + 0.03 * np.sin(1.3 * np.arange(74)))
beats_s[30::20] -= 0.25
ecg = np.exp(-0.5 * (np.subtract.outer(time_s, beats_s) / 0.01) ** 2).sum(axis=1)
ecg += np.random.default_rng(0).normal(0, 0.01, len(ecg))

result = run({"ecg": ecg}, fs=250)
intervals = result.table("intervals")
print(f"{intervals.good.sum()} of {len(intervals)} intervals are good.")
print(f"RMSSD is {result.as_dict()['summary']['rmssd_ms']:.0f} ms.")
print(result.table("windows")[["start_s", "heart_rate_bpm", "rmssd_ms", "rhythm"]])
