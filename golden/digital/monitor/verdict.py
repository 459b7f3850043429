"""The monitor's choice of a heart rate, and its verdict on it."""

from collections.abc import Mapping

import numpy as np

from auricle.spec import monitor as spec
from auricle.spec.arrays import Ints


def of_asic(r_waves: Ints, samples: int, *, unlocked: bool) -> dict[str, int]:
    """For two R waves or more, which came with no waveform."""
    intervals = np.diff(r_waves)
    mean = int(intervals.sum()) // len(intervals)
    even = np.abs(intervals - mean).max() <= mean >> spec.EVEN_SHIFT
    covered = mean * (len(r_waves) + spec.SPARE_INTERVALS) >= samples * spec.SAMPLE
    enough = len(r_waves) >= spec.FEWEST_BEATS
    return {
        "irregular": int(not even),
        "ecg_confident": int(even and covered and enough and not unlocked),
    }


def of_rates(record: Mapping[str, int]) -> dict[str, int]:
    """The first confident rate is chosen, or else the first that there is."""
    rates = {name: record[f"{name}_rate"] for name in spec.SOURCES if record[f"{name}_rate"]}
    if not rates:
        return {}
    sure = [name for name in rates if record[f"{name}_confident"]]
    best, highest = next(iter(sure or rates)), max(rates.values())
    # Uneven pulses may lack some beats, so even a doubtful ECG may dispute them.
    heard = sure + ["ecg"] * bool(best == "ppg" and "ecg" in rates and record["irregular_pulse"])
    undisputed = all(abs(rates[name] - rates[best]) <= spec.AGREE_RATE for name in heard)
    reach = min(highest >> spec.AGREE_SHIFT, spec.AGREE_RATE)
    return {
        "heart_rate": rates[best],
        "source": spec.SOURCES.index(best) + 1,
        "confident": int(bool(sure) and (undisputed or (best == "ecg" and record["irregular"]))),
        "agree": int(len(rates) > 1 and highest - min(rates.values()) <= reach),
    }
