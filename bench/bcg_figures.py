"""Print how often the monitor finds a heart rate in a BCG alone, on two public sets.

docs/measurements.md says where to get the sets. Neither may be copied into this repository.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.io import loadmat

from auricle.analysis.run import ENGINES, replay
from auricle.recordings.errors import reading_errors
from auricle.recordings.recording import Channel, Recording
from auricle.spec.arrays import Floats
from auricle.spec.errors import AuricleError, DeviceError, InputError

CHEST_HZ, BED_HZ = 1000, 226
CLOSE_BPM = 5


class Trial(NamedTuple):
    """One recording. ``person`` and ``ecg`` are None if its set does not give them."""

    name: str
    person: str | None
    bcg: Channel
    ecg: Channel | None


class Rates(NamedTuple):
    """For each window, the BCG's rate and the ECG's. NaN stands for no rate."""

    person: str | None
    bcg_bpm: Floats
    ecg_bpm: Floats


def chest(folder: Path) -> Iterator[Trial]:
    for path in _files(folder, "data[0-9]*.mat"):
        with reading_errors(path):
            ecg, bcg = loadmat(path)["data"].T
        yield Trial(path.stem, None, Channel("bcg", CHEST_HZ, bcg), Channel("ecg", CHEST_HZ, ecg))


def bed(folder: Path) -> Iterator[Trial]:
    for path in _files(folder, "Subject*/[0-9]*.csv"):
        with reading_errors(path):
            bcg = Channel("bcg", BED_HZ, np.loadtxt(path))
        yield Trial(path.parent.name, path.parent.name.partition("_")[0], bcg, None)


def _files(folder: Path, pattern: str) -> list[Path]:
    if not (found := sorted(folder.rglob(pattern))):
        raise InputError(f"{folder} holds no {pattern}; give the folder of the unpacked set")
    return found


def measure(trial: Trial, engine: str) -> Rates:
    def replayed(channel: Channel) -> dict[str, Any]:
        result = replay(Recording(trial.name, (channel,)), engine=engine)
        if result.mismatches:
            raise DeviceError(f"{trial.name}: {result.mismatches[0]}")
        return result.as_dict()

    windows = replayed(trial.bcg)["windows"]
    r_s = np.array(replayed(trial.ecg)["r_peaks_s"] if trial.ecg else [])
    intervals_s = [np.diff(r_s[(r_s >= w["start_s"]) & (r_s < w["end_s"])]) for w in windows]
    return Rates(
        trial.person,
        np.array([window["heart_rate_bpm"] for window in windows], float),
        np.array([60 / each.mean() if len(each) else np.nan for each in intervals_s]),
    )


def summary(found: Sequence[Rates]) -> list[str]:
    """A window without a rate stays in every share's total."""
    people = {each.person for each in found}
    bcg_bpm = np.concatenate([each.bcg_bpm for each in found])
    ecg_bpm = np.concatenate([each.ecg_bpm for each in found])

    def share(count: int) -> str:
        return f"{count} ({100 * count / len(bcg_bpm):.0f}%)"

    lines = [
        f"recordings: {len(found)}",
        f"people: {'not stated' if None in people else len(people)}",
        f"windows: {len(bcg_bpm)}",
        f"with a rate: {share(np.isfinite(bcg_bpm).sum())}",
        f"recordings with no rate at all: {sum(np.isnan(each.bcg_bpm).all() for each in found)}",
    ]
    if np.isfinite(ecg_bpm).any():
        errors_bpm = np.abs(bcg_bpm - ecg_bpm)
        lines += [
            f"with a rate from the ECG: {share(np.isfinite(ecg_bpm).sum())}",
            f"within {CLOSE_BPM} bpm of it: {share((errors_bpm <= CLOSE_BPM).sum())}",
            f"further from it: {share((errors_bpm > CLOSE_BPM).sum())}",
        ]
        if len(compared := errors_bpm[np.isfinite(errors_bpm)]):
            middle = f"mean {compared.mean():.2f}, median {np.median(compared):.2f}"
            lines += [f"error where both have a rate (bpm): {middle}, most {compared.max():.1f}"]
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chest", type=Path, metavar="DIR", help="holds data1.mat to data12.mat")
    parser.add_argument("--bed", type=Path, metavar="DIR", help="holds dataset.zip, unpacked")
    parser.add_argument("--engine", choices=ENGINES, default="rtl")
    given = parser.parse_args()
    if not (given.chest or given.bed):
        parser.error("give --chest, --bed or both")
    for read, folder in ((chest, given.chest), (bed, given.bed)):
        if folder:
            found = [measure(trial, given.engine) for trial in read(folder)]
            print(f"The {read.__name__} set, {given.engine} engine", *summary(found), sep="\n  ")


if __name__ == "__main__":
    try:
        main()
    except AuricleError as error:
        sys.exit(str(error))
