"""Measurements of the compiled ECG controller with the modelled ASIC, checked bit for bit."""

from pathlib import Path

import numpy as np
from scipy import signal
from wfdb.processing import xqrs_detect

from auricle.analysis.ec57 import Score, match
from auricle.golden.analog.ecg_asic import DESIGNED, Chip, EcgAsic
from auricle.host.ecg_digital.driver import PRESETS
from auricle.recordings import resampling
from auricle.recordings.annotations import read_reference
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel
from auricle.sim.loops.ecg_digital.closed_loop import Loop, close_loop
from auricle.sim.tally import Tally
from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Floats

CLEAN_RECORDS = ("100", "103", "112", "113", "115", "122", "123", "234")
EAR_V = 30e-6


def run(electrodes_v: Floats, chip: Chip = DESIGNED, /, **settings: int) -> Loop:
    tally = Tally()
    asic = EcgAsic(electrodes_v, chip=chip)
    loop = close_loop(asic, len(electrodes_v) / ecg.CLOCK_HZ, tally, settings)
    tally.require_match()
    return loop


def on_clock(channel: Channel) -> Floats:
    """A channel at the comparator's rate, less its median."""
    return resampling.sample({"": channel}, ecg.CLOCK_HZ)[""].values


def record(path: Path) -> tuple[Floats, Floats]:
    """A WFDB record's first lead in volts, and the times of its annotated beats."""
    channel = read_recording(path).channels[0]
    return 1e-3 * on_clock(channel), read_reference(path, channel.rate_hz).beats_s


def at_the_ear(volts: Floats, beats_s: Floats) -> Floats:
    """The ECG, scaled so that its median QRS complex spans ``EAR_V``."""
    around = np.rint((beats_s[1:-1, np.newaxis] + np.arange(-55, 56) / 1e3) * ecg.CLOCK_HZ)
    return volts * (EAR_V / float(np.median(np.ptp(volts[around.astype(np.int64)], axis=1))))


def with_swing(channel: Channel, volts: float = 1e-3) -> Floats:
    """Any signal, scaled to that usual range within ten seconds."""
    values = on_clock(channel)
    return values * volts / resampling.usual_swing(values, 5 * ecg.CLOCK_HZ)


def other_signal(data: Path, name: str, patient: str = "") -> tuple[Loop, Score]:
    """Run a real ``ppg``, ``bcg`` or ``breath`` with its preset, and score it from the lock on.

    Pulses and J waves are matched with XQRS's R waves, and breaths with the peaks of the filtered
    signal, each after taking out the lag that fits best.
    """
    path = data / ("bcg/ecg_bcg.csv" if name == "bcg" else f"bidmc/bidmc_{patient}_Signals.csv")
    channels = {channel.name: channel for channel in read_recording(path).channels}
    channel = channels[{"ppg": "PLETH", "bcg": "bcg", "breath": "RESP"}[name]]
    loop = run(with_swing(channel), **PRESETS[name])
    if name == "breath":
        band_pass = signal.butter(2, (0.1, 0.7), "bandpass", fs=channel.rate_hz, output="sos")
        filtered = signal.sosfiltfilt(band_pass, channel.samples[:])
        peaks, _ = signal.find_peaks(filtered, prominence=0.7 * filtered.std())
        lags_s, within_s = np.arange(-1, 1, 0.05), 1.0
    else:
        lead = channels["ecg" if name == "bcg" else "II"].samples[:]
        peaks = xqrs_detect(lead / np.ptp(lead), channel.rate_hz, verbose=False)
        lags_s, within_s = np.arange(0.1, 0.75, 0.01), 0.1
    true_s, found_s = peaks / channel.rate_hz, loop.beats.time_s
    lag_s = min(lags_s, key=lambda lag: np.median(abs(found_s[:, None] - true_s - lag).min(axis=1)))
    return loop, score(true_s + lag_s, found_s, lock_s(loop), within_s)


def lock_s(loop: Loop) -> float:
    """When the first locked beat came; infinite if none did."""
    return float(loop.beats.time_s[loop.beats.locked].min(initial=np.inf))


def score(true_s: Floats, found_s: Floats, start_s: float, within_s: float = 0.15) -> Score:
    """From ``start_s`` to the last true beat."""
    true_s = true_s[true_s >= start_s - within_s]
    inside = (found_s >= true_s[0] - within_s) & (found_s <= true_s[-1] + within_s)
    return match(true_s, found_s[inside], within_s)
