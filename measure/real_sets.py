"""The real recordings on which the cores are measured, each with its reference.

docs/measurements.md says where to get them. None may be copied into this repository.
"""

from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.io import loadmat
from sleepecg.heartbeats import detect_heartbeats
from wfdb import rdann
from wfdb.processing import xqrs_detect

from auricle.analysis.replay.hub import Units, hub_inputs, ticks_in
from auricle.analysis.replay.recording_parts import Part
from auricle.golden.analog.imperfections import band_noise
from auricle.golden.digital.hub.results import Results, results
from auricle.golden.vitals import r_peaks_s
from auricle.recordings.axes import AXES
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
_BAMI_COUNTS_PER_G, _BAMI_MID_SCALE = 4096, 32_768
_E4_COUNTS_PER_G, _POLAR_AHEAD_MS, _GALAXY_SETTLING = 64, 9 * 3_600_000, 25
_POLAR_LATE_S = {"P02": 3.4, "P03": -0.8, "P04": 3.4, "P05": 2.8}
"""What is left of each strap's lead: the lag at which its rates fit the watch's best."""
_WORN_NOISE_COUNTS = 0.3
_SOUND, _SAME_BPM = 0.25, 2
_OF_THE_WRIST = ("ppg", "second_ppg", *AXES)


class Trial(NamedTuple):
    """One recording's channels by role, and its true beats, if they are known.

    ``person`` is None if the set does not say. Some sets give ``rates_bpm`` for each 8 s.
    In a set of healthy people whose reference has faults, the beats ``may_err``.
    Where software found them, there are ``other_beats_s`` from other detectors.
    """

    name: str
    person: str | None
    channels: dict[str, Channel]
    beats_s: Floats
    rates_bpm: Floats | None = None
    may_err: bool = False
    other_beats_s: tuple[Floats, ...] = ()

    def wrist(self) -> list[Channel]:
        """Up to two lights, and any axes."""
        return [each for role, each in self.channels.items() if role in _OF_THE_WRIST]

    def through_hub(self, *roles: str) -> Results:
        """Its golden model, in windows of 16 s. Axes are in g."""
        part = Part(0, {role: self.channels[role] for role in roles})
        settings, samples, *_ = hub_inputs(part, ticks_in(part), Units(None, 1))
        return results(settings, samples)

    def true_bpm(self, start_s: float, end_s: float) -> float:
        """NaN if that stretch has under two known beats."""
        beats_s = self.beats_s[(self.beats_s >= start_s) & (self.beats_s < end_s)]
        return float(60 / np.diff(beats_s).mean()) if len(beats_s) > 1 else np.nan

    def true_rates(self, count: int) -> Floats:
        """For the first so many of the hub's. They are NaN where the reference is faulty."""
        if self.rates_bpm is None:
            return np.array([self.sound_bpm(2 * n, 2 * n + 8) for n in range(count)])
        return np.append(self.rates_bpm, np.full(count, np.nan))[:count]

    def sound_bpm(self, start_s: float, end_s: float) -> float:
        """NaN too where the reference is faulty.

        It is if the beats may err and an interval is over a quarter from their median, or if no
        other detector gives the same rate.
        """
        bpm = self.true_bpm(start_s, end_s)
        intervals = np.diff(self.beats_s[slice(*self.beats_s.searchsorted([start_s, end_s]))])
        is_uneven = bpm > 0 and np.abs(intervals / np.median(intervals) - 1).max() > _SOUND
        others = (
            self._replace(beats_s=each).true_bpm(start_s, end_s) for each in self.other_beats_s
        )
        is_alone = self.other_beats_s and not any(abs(each - bpm) <= _SAME_BPM for each in others)
        return np.nan if (self.may_err and is_uneven) or is_alone else bpm


def annotated(folder: Path, names: str = "[0-9]*") -> Iterator[Trial]:
    """MIT-BIH or its noise stress test, with the cardiologists' beats."""
    for path in _files(folder, f"{names}.atr"):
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


def worn(folder: Path) -> Iterator[Trial]:
    """The chest's recordings as a coarse accelerometer on a swaying body would give them.

    Each comes at four sample rates, with a heart of 0.5 to 1 count rms, and sway of 3 to 10 times
    that. The sway reaches up to between 1 and 4 Hz, and swells and fades.
    """
    rng = np.random.default_rng(0)
    for trial, rate_hz in product(chest(folder), (50, 100, 125, 200)):
        whole = trial.channels["bcg"].samples[:]
        heart = signal.resample_poly(whole - whole.mean(), rate_hz, 1000)
        heart = signal.sosfiltfilt(signal.butter(2, 2, "high", fs=rate_hz, output="sos"), heart)
        band = signal.butter(2, (0.1, rng.uniform(1, 4)), "band", fs=rate_hz, output="sos")
        sway = signal.sosfilt(band, rng.normal(size=len(heart)))
        sway *= np.exp(band_noise(rng, len(heart), rate_hz, (0.02, 0.2), 0.6))
        counts = rng.uniform(0.5, 1) * (
            heart / (heart.std() or 1) + rng.uniform(3, 10) * sway / sway.std()
        )
        counts = np.rint(counts + rng.normal(0, _WORN_NOISE_COUNTS, len(counts)))
        yield trial._replace(name=f"{trial.name}@{rate_hz}", channels=_named(rate_hz, bcg=counts))


def bed(folder: Path) -> Iterator[Trial]:
    for path in _files(folder, "Subject*/[0-9]*.csv"):
        with reading_errors(path):
            channels = _named(226, bcg=np.loadtxt(path))
        yield Trial(path.parent.name, path.parent.name.partition("_")[0], channels, np.zeros(0))


def spc(folder: Path) -> Iterator[Trial]:
    """The twelve runs. The set gives a rate for each 8 s, so the beats only follow that rate."""
    for path in _files(folder, "DATA_*.mat"):
        yield _of_the_cup(path, path.with_name(path.name.replace("DATA", "REF")), path.stem[5:7])


def spc_test(folder: Path) -> Iterator[Trial]:
    """The same cup's test set, of arm exercises and boxing. It has no ECG."""
    for path in _files(folder, "TEST_*.mat"):
        (reference,) = _files(folder, path.name.replace("TEST", "True"))
        yield _of_the_cup(path, reference, path.stem[5:8])


def _of_the_cup(path: Path, reference: Path, person: str) -> Trial:
    with reading_errors(path):
        rows, bpm = loadmat(path)["sig"], loadmat(reference)["BPM0"].ravel()
    roles = ("ecg", "ppg", "second_ppg", *AXES)[-len(rows) :]
    time_s = np.arange(rows.shape[1]) / 125
    turns = np.interp(time_s, 4 + 2 * np.arange(len(bpm)), bpm).cumsum() / 60 / 125
    beats_s = np.interp(np.arange(1, turns[-1]), turns, time_s)
    channels = _named(125, **dict(zip(roles, rows, strict=True)))
    return Trial(path.stem[5:], person, channels, beats_s, bpm)


def galaxy(folder: Path) -> Iterator[Trial]:
    """A watch's light, with another device's axes and a chest strap's beats, by their clocks."""
    for path in _files(folder, "GalaxyWatch/PPG.csv"):
        own = path.parents[1]
        with reading_errors(path):
            light, axes, beats = (
                np.loadtxt(file, delimiter=",", skiprows=1)
                for file in (path, own / "E4/ACC.csv", own / "PolarH10/IBI.csv")
            )
        first_ms, last_ms = light[_GALAXY_SETTLING, 1], min(light[-1, 1], axes[-1, 3] / 1e3)
        time_ms = np.arange(first_ms, last_ms, 1e3 / 25)
        signals = {"ppg": np.interp(time_ms, light[:, 1], light[:, 2])}
        for role, counts in zip(AXES, axes.T, strict=False):
            signals[role] = np.interp(time_ms, axes[:, 3] / 1e3, counts) / _E4_COUNTS_PER_G
        beats_s = (beats[:, 0] - _POLAR_AHEAD_MS - first_ms) / 1e3 - _POLAR_LATE_S.get(own.name, 0)
        yield Trial(own.name, own.name, _named(25, **signals), np.sort(beats_s), may_err=True)


def bami(folder: Path) -> Iterator[Trial]:
    for path in _files(folder, "Subject_*.mat"):
        with reading_errors(path):
            stored = loadmat(path)
            lights, counts, beats_s = stored["sigPPG"], stored["sigAcc"], stored["timeECG"].ravel()
        axes_g = (counts.astype(np.float64) - _BAMI_MID_SCALE) / _BAMI_COUNTS_PER_G
        roles = ("ppg", "second_ppg", "third_ppg", *AXES)
        channels = _named(50, **dict(zip(roles, (*lights, *axes_g), strict=True)))
        yield Trial(path.stem, path.stem, channels, beats_s, may_err=True)


def _labels(path: Path) -> Floats:
    found = rdann(str(path.with_suffix("")), "atr")
    return np.asarray(found.sample[np.isin(found.symbol, BEAT_SYMBOLS)], np.float64)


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
    fewest, middle, most = (np.asarray(each, np.float64) for each in sorted(found_s, key=len))
    return Trial(name, person, channels, middle, other_beats_s=(fewest, most))


def add_folder_options(
    parser: ArgumentParser, names: Iterable[str], *, required: bool = False
) -> None:
    """One for each set, such as ``--spc-test DIR``. A name may come more than once."""
    for name in dict.fromkeys(names):
        option = f"--{name.replace('_', '-')}"
        parser.add_argument(option, type=Path, metavar="DIR", required=required)


def _files(folder: Path, pattern: str) -> list[Path]:
    if not (found := sorted(folder.rglob(pattern))):
        raise InputError(f"{folder} holds no {pattern}; give the folder of the unpacked set")
    return found
