"""From the ECG controller's beats to a window's heart rate."""

import numpy as np

from auricle.host.ecg_digital.driver import PATH_DELAY_S, Beats
from auricle.host.ptt_processor.units import Vitals, regular
from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Floats

_FEWEST_UNLOCKED = 8
_WIDTH_SCATTER = 0.2  # Of the median. Pulses made of noise scatter by 0.25 to 0.6.
_NARROW_S = ecg.REGISTERS["narrow"].reset / ecg.CLOCK_HZ
_LONGEST_PAUSE_S = 9.0  # Any survey takes longer.


def asic_vitals(beats: Beats, start_s: float, end_s: float) -> tuple[Floats, Vitals]:
    """The R times in the window, and its vitals.

    An irregular heart never locks, and neither does noise. Without a lock the pulses are believed
    only if they are as wide, and as alike, as QRS complexes.
    """
    times_s = beats.time_s - PATH_DELAY_S
    inside = (times_s >= start_s) & (times_s < end_s)
    times_s, widths_s, locked = times_s[inside], beats.width_s[inside], beats.locked[inside]
    intervals_s = np.diff(times_s)
    whole = intervals_s < _LONGEST_PAUSE_S
    irregular = bool(beats.irregular[inside].any())
    if not ((locked.any() or _alike(widths_s)) and whole.any()):
        flags = ("no_beat", "unlocked", *["irregular"] * irregular)
        nothing = Vitals(heart_rate_bpm=None, rj_ms=None, ij_ms=None, flags=flags, confident=False)
        return np.zeros(0), nothing
    edges_s = times_s[0] - start_s, end_s - times_s[-1]
    noticed = {
        "unlocked": not (locked.all() and whole.all()) or max(edges_s) >= _LONGEST_PAUSE_S,
        "irregular": irregular or not regular(intervals_s[whole]).all(),
    }
    # The ASIC shows no waveform, so only the controller's run of regular intervals proves that it
    # found every beat.
    unbroken = bool(beats.regular[inside].all() and max(edges_s) < 2 * intervals_s.mean())
    return times_s, Vitals(
        heart_rate_bpm=round(60 / float(intervals_s[whole].mean()), 2),
        rj_ms=None,
        ij_ms=None,
        flags=tuple(flag for flag, raised in noticed.items() if raised),
        confident=unbroken and not any(noticed.values()),
    )


def _alike(widths_s: Floats) -> bool:
    if len(widths_s) < _FEWEST_UNLOCKED:
        return False
    usual_s = np.median(widths_s)
    return bool(
        usual_s >= _NARROW_S and np.median(abs(widths_s - usual_s)) <= _WIDTH_SCATTER * usual_s
    )
