"""Score the hub's breathing rate on BIDMC, and its steps on the treadmills, by its golden model."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from scipy import signal

from auricle.recordings.axes import AXES
from auricle.spec.arrays import Floats
from auricle.spec.hub import breathing
from measure import real_sets
from measure.real_sets import Trial

WINDOW_S, BREATHS_S = 16, 32
AGREED, WRONG = 2, 4
_STEPS_HZ, _STRIDING_G = (1.2, 3.6), 0.08


def annotated_rate(breaths: Floats, patient: int, end_s: float) -> float:
    """The mean of the two annotators', or NaN unless they agree."""
    own = breaths[(breaths[:, 0] == patient) & (breaths[:, 2] >= end_s - BREATHS_S)]
    times_s = (own[(own[:, 1] == who) & (own[:, 2] < end_s), 2] for who in (1, 2))
    first, second = (60 / np.diff(each).mean() if len(each) > 2 else np.nan for each in times_s)
    return (first + second) / 2 if abs(first - second) <= AGREED else np.nan


def breathing_cells(trials: Sequence[Trial], roles: tuple[str, ...], breaths: Floats) -> str:
    """From the second window on. Where there is no guess the last one counts."""
    rows = []
    for trial in trials:
        guess = 0.0
        for number, (record, *_) in enumerate(trial.through_hub(*roles).reports[1:], 2):
            guess = record["breathing"] / 2**breathing.RATE_SHIFT or guess
            true = annotated_rate(breaths, int(trial.person or 0), number * WINDOW_S)
            rows += [(abs(guess - true), record["breathing_confident"])] * bool(true > 0)
    errors, sure = np.transpose(rows)
    wrong = 100 * np.mean(errors[sure > 0] > WRONG)
    return (
        f"{len(trials)} | {len(rows)} | {errors.mean():.2f} | {100 * sure.mean():.1f} | {wrong:.1f}"
    )


def step_counts(trial: Trial) -> Iterator[tuple[int, float]]:
    """Each window's, beside the turns of the phase of the acceleration's size about its peak.

    That is 0 at rest, and unknown where the size does not swing all through the window.
    """
    rate_hz = trial.channels[AXES[0]].rate_hz
    size_g = np.linalg.norm([trial.channels[axis].samples[:] for axis in AXES], axis=0)
    for number, (record, *_) in enumerate(trial.through_hub("ppg", *AXES).reports):
        own = size_g[round(number * WINDOW_S * rate_hz) :][: round(WINDOW_S * rate_hz)]
        hz, power = signal.periodogram(own, rate_hz, "hann", 8 * len(own))
        peak_hz = hz[(power * ((hz > _STEPS_HZ[0]) & (hz < _STEPS_HZ[1]))).argmax()]
        band = signal.butter(2, (0.75 * peak_hz, 1.3 * peak_hz), "band", fs=rate_hz, output="sos")
        wave = signal.hilbert(signal.sosfiltfilt(band, own))
        swings_g = [part.mean() for part in np.array_split(np.abs(wave), 8)]
        if min(swings_g) > _STRIDING_G:
            yield record["steps"], np.ptp(np.unwrap(np.angle(wave))) / (2 * np.pi)
        elif max(swings_g) < _STRIDING_G / 2:
            yield record["steps"], 0


def step_cells(trials: Iterable[Trial]) -> str:
    ours, theirs = np.transpose([pair for trial in trials for pair in step_counts(trial)])
    moving = theirs > 0
    close = np.mean(np.abs(ours - theirs)[moving] <= 2)
    total = ours[moving].sum() / theirs.sum()
    return (
        f"{moving.sum()} | {100 * close:.1f} | {100 * total:.1f} | {(~moving).sum()} | "
        f"{ours[~moving].sum():.0f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    real_sets.add_folder_options(parser, ("data", "spc", "bami"))
    given = parser.parse_args()
    if given.data:
        breaths = np.loadtxt(Path(given.data, "breaths/bidmc.csv"), delimiter=",", skiprows=1)
        trials = list(real_sets.bidmc(given.data))
        print("| Signals | People | Windows | Error | Confident (%) | Wrongly (%) |")
        for roles in (("ecg", "ppg"), ("ppg",), ("ecg",)):
            signals = " and ".join(role.upper() for role in roles)
            print(f"| {signals} | {breathing_cells(trials, roles, breaths)} |")
    print("| Set | Windows in stride | Within 2 (%) | Total (%) | Windows at rest | Steps there |")
    for name in filter(vars(given).get, ("spc", "bami")):
        print(f"| {name} | {step_cells(getattr(real_sets, name)(vars(given)[name]))} |")


if __name__ == "__main__":
    main()
