"""Print the errors of the hub's rates, as in docs/accuracy.md, for each set that is given."""

import argparse
import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from auricle.analysis.replay.options import ENGINES
from auricle.analysis.run import replay
from auricle.analysis.score_rates import FIRST_GUESS_BPM, WRONG_BPM
from auricle.host.hub.units import Rate
from auricle.recordings.axes import AXES
from auricle.recordings.recording import Channel, Recording
from auricle.spec.arrays import Bools, Floats
from auricle.spec.errors import DeviceError
from measure import real_sets
from measure.real_sets import Trial

SETS = ("spc", "spc_test", "bami", "galaxy", "bidmc")
_LOSSES_S, _LOST_S, _FINDING_S, _WATCHED_S = (50, 110, 170), 16, 20, 12


class Errors(NamedTuple):
    """Of one recording's rates. ``sound`` ones have a reference that shows no fault."""

    bpm: Floats
    sound: Bools
    confident: Bools


def rates_of(trial: Trial, channels: Sequence[Channel], engine: str) -> Sequence[Rate]:
    lights = [each.name for each in channels if each.name not in AXES]
    acc_g = 1 if len(lights) < len(channels) else None
    result = replay(Recording(trial.name, tuple(channels)), ppg=lights, acc_g=acc_g, engine=engine)
    if result.mismatches:
        raise DeviceError(f"{trial.name}: {result.mismatches[0]}")
    return result.rates or []


def errors_of(engine: str, trial: Trial) -> Errors:
    """Where there is no rate, the last one counts."""
    rates, held = rates_of(trial, trial.wrist(), engine), [FIRST_GUESS_BPM]
    for rate in rates:
        held.append(rate.bpm or held[-1])
    true_bpm = trial._replace(may_err=False, other_beats_s=()).true_rates(len(rates))
    confident = np.array([rate.confident for rate in rates])
    return Errors(np.abs(held[1:] - true_bpm), np.isfinite(trial.true_rates(len(rates))), confident)


def recoveries(engine: str, trial: Trial) -> list[bool]:
    """For each loss of the light, whether every rate is within 10 bpm once 20 s have passed."""

    def cut(lost_s: int, until_s: int) -> Iterator[Channel]:
        for channel in trial.wrist():
            samples = np.array(channel.samples[: int(until_s * channel.rate_hz)])
            lost = slice(int(lost_s * channel.rate_hz), int((lost_s + _LOST_S) * channel.rate_hz))
            samples[lost] = samples[lost] if channel.name in AXES else np.nan
            yield replace(channel, samples=samples)

    return [
        all(
            abs((rate.bpm or 0) - trial.true_bpm(rate.time_s - 8, rate.time_s)) <= WRONG_BPM
            for rate in rates_of(trial, list(cut(lost_s, found_s + _WATCHED_S)), engine)
            if rate.time_s >= found_s
        )
        for lost_s in _LOSSES_S
        for found_s in [lost_s + _LOST_S + _FINDING_S]
    ]


def cells(found: Sequence[Errors]) -> list[str]:
    errors, sound, confident = map(np.concatenate, zip(*found, strict=True))
    return [
        f"{np.isfinite(errors).sum():,}",
        f"{np.mean([np.nanmean(each.bpm) for each in found]):.2f}",
        f"{100 * sound.sum() / np.isfinite(errors).sum():.1f}",
        f"{np.mean([each.bpm[each.sound].mean() for each in found]):.2f}",
        f"{100 * confident[sound].mean():.1f}",
        f"{100 * np.mean(errors[sound & confident] > WRONG_BPM):.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    real_sets.add_folder_options(parser, SETS)
    parser.add_argument("--engine", choices=ENGINES, default="rtl")
    parser.add_argument("--losses", action="store_true", help="also remove the light for a while")
    given = vars(parser.parse_args())
    logging.disable(logging.INFO)
    print("| Set | Windows | Error | Sound (%) | Error there | Confident (%) | Wrong (%) |")
    with ProcessPoolExecutor() as pool:
        for name in filter(given.get, SETS):
            trials = list(getattr(real_sets, name)(given[name]))
            found = list(pool.map(partial(errors_of, given["engine"]), trials))
            print(f"| {name}", *cells(found), sep=" | ", end=" |\n", flush=True)
            if given["losses"]:
                again = np.concatenate(list(pool.map(partial(recoveries, given["engine"]), trials)))
                print(f"The heart was found again after {again.sum()} of {len(again)} losses.")


if __name__ == "__main__":
    main()
