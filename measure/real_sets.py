"""The real recordings on which the cores are measured, each with its reference.

docs/measurements.md says where to get them. None may be copied into this repository.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.io import loadmat
from sleepecg.heartbeats import detect_heartbeats
from wfdb import rdann
from wfdb.processing import xqrs_detect

from auricle.golden.vitals import r_peaks_s
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
_BAMI_COUNTS_PER_G, _BAMI_MID_SCALE = 4096, 32_768


class Trial(NamedTuple):
    """One recording's channels by role, and its true beats, if they are known.

    ``person`` is None if the set does not say.
    """

    name: str
    person: str | None
    channels: dict[str, Channel]
    beats_s: Floats

    def true_bpm(self, start_s: float, end_s: float) -> float:
        """NaN if that stretch has under two known beats."""
        beats_s = self.beats_s[(self.beats_s >= start_s) & (self.beats_s < end_s)]
        return float(60 / np.diff(beats_s).mean()) if len(beats_s) > 1 else np.nan


def annotated(folder: Path) -> Iterator[Trial]:
    """MIT-BIH or its noise stress test, with the cardiologists' beats."""
    for path in _files(folder, "[0-9]*.atr"):
        (ecg, *_), labels = read_recording(path.with_suffix("")).channels, _labels(path)
        person = "201" if path.stem == "202" else path.stem[:3]
        yield Trial(
            path.stem, person, _named(ecg.rate_hz, ecg=ecg.samples[:]), labels / ecg.rate_hz
        )


def bidmc(folder: Path) -> Iterator[Trial]:
    """``folder`` holds ``bidmc/`` and ``bidmc_more/``."""
    for path in _files(folder / "bidmc", "*_Signals.csv"):
        found = read_recording(path).assign({"ecg": None, "ppg": None})
        signals = {role: channel.samples[:] for role, channel in found.items()}
        yield _with_detected_beats(path.stem, path.stem[6:8], found["ecg"].rate_hz, **signals)
    for path in _files(folder / "bidmc_more", "*.npz"):
        with reading_errors(path), np.load(path) as stored:
            rate_hz, ecg, ppg = float(stored["fs"]), stored["II"], stored["PLETH"]
        yield _with_detected_beats(path.stem, path.stem, rate_hz, ecg=ecg, ppg=ppg)


def ecg_bcg(folder: Path) -> Iterator[Trial]:
    ecg, bcg = read_recording(folder / "bcg/ecg_bcg.csv").channels
    yield _with_detected_beats(
        "ecg_bcg", "ecg_bcg", ecg.rate_hz, ecg=ecg.samples[:], bcg=bcg.samples[:]
    )


def chest(folder: Path) -> Iterator[Trial]:
    for path in _files(folder, "data[0-9]*.mat"):
        with reading_errors(path):
            ecg, bcg = loadmat(path)["data"].T
        yield _with_detected_beats(path.stem, None, 1000, ecg=ecg, bcg=bcg)


def bed(folder: Path) -> Iterator[Trial]:
    for path in _files(folder, "Subject*/[0-9]*.csv"):
        with reading_errors(path):
            channels = _named(226, bcg=np.loadtxt(path))
        yield Trial(path.parent.name, path.parent.name.partition("_")[0], channels, np.zeros(0))


def spc(folder: Path) -> Iterator[Trial]:
    """The set gives a rate for each 8 s, and no beats. So these only follow that rate."""
    for path in _files(folder, "DATA_*.mat"):
        with reading_errors(path):
            rows = loadmat(path)["sig"]
            bpm = loadmat(path.with_name(path.name.replace("DATA", "REF")))["BPM0"].ravel()
        roles = ("ecg", "ppg", "second_ppg", "acc_x", "acc_y", "acc_z")
        time_s = np.arange(rows.shape[1]) / 125
        turns = np.interp(time_s, 4 + 2 * np.arange(len(bpm)), bpm).cumsum() / 60 / 125
        beats_s = np.interp(np.arange(1, turns[-1]), turns, time_s)
        channels = _named(125, **dict(zip(roles, rows, strict=True)))
        yield Trial(path.stem[5:], path.stem[5:], channels, beats_s)


def bami(folder: Path) -> Iterator[Trial]:
    for path in _files(folder, "Subject_*.mat"):
        with reading_errors(path):
            stored = loadmat(path)
            lights, counts, beats_s = stored["sigPPG"], stored["sigAcc"], stored["timeECG"].ravel()
        axes_g = (counts.astype(np.float64) - _BAMI_MID_SCALE) / _BAMI_COUNTS_PER_G
        roles = ("ppg", "second_ppg", "third_ppg", "acc_x", "acc_y", "acc_z")
        channels = _named(50, **dict(zip(roles, (*lights, *axes_g), strict=True)))
        yield Trial(path.stem, path.stem, channels, beats_s)


def _labels(path: Path) -> Floats:
    found = rdann(str(path.with_suffix("")), "atr")
    return np.asarray(found.sample[np.isin(found.symbol, _BEAT_SYMBOLS)], np.float64)


def _named(rate_hz: float, **signals: Floats) -> dict[str, Channel]:
    return {
        role: Channel(role, rate_hz, np.asarray(values, np.float64))
        for role, values in signals.items()
    }


def _with_detected_beats(name: str, person: str | None, rate_hz: float, **signals: Floats) -> Trial:
    """Each of three detectors fails on some recording, so the one with the middle count is used."""
    channels = _named(rate_hz, **signals)
    ecg = channels["ecg"].samples[:] - np.median(channels["ecg"].samples[:])
    ecg /= np.quantile(np.abs(ecg), 0.995)  # XQRS expects millivolts.
    found_s = (
        xqrs_detect(ecg, rate_hz, verbose=False) / rate_hz,
        detect_heartbeats(ecg, rate_hz) / rate_hz,
        r_peaks_s(ecg, rate_hz),
    )
    return Trial(name, person, channels, np.asarray(sorted(found_s, key=len)[1], np.float64))


def _files(folder: Path, pattern: str) -> list[Path]:
    if not (found := sorted(folder.rglob(pattern))):
        raise InputError(f"{folder} holds no {pattern}; give the folder of the unpacked set")
    return found
