"""Print the hub's table in docs/measurements.md, from the folders of SPC 2015 and BAMI-1."""

import argparse
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from auricle.analysis.replay.options import ENGINES
from auricle.analysis.run import replay
from auricle.analysis.score import score
from auricle.host.hub.units import Rate
from auricle.recordings.recording import Channel, Recording
from measure import real_sets
from measure.real_sets import Trial

_OPTIONS = {"spc": {"fs": 125, "ppg": "1,2", "acc": "3,4,5"}, "bami": {"fs": 50}}
_FIGURES = ("mean_absolute_bpm", "confident_percent", "confident_wrong_percent")
_USED = ("ppg", "second_ppg", "acc_x", "acc_y", "acc_z")
_LOSSES_S, _LOST_S, _FINDING_S, _WATCHED_S = (50, 110, 170), 16, 20, 12


def print_row(title: str, records: Sequence[dict[str, float]]) -> None:
    means = (f"{np.mean([record[key] for record in records]):.2f}" for key in _FIGURES)
    counts = len(records), sum(record["compared"] for record in records)
    print(f"| {title}", *counts, *means, sep=" | ", end=" |\n", flush=True)


def rates_of(trial: Trial, channels: Iterable[Channel], engine: str) -> Sequence[Rate]:
    recording = Recording(trial.name, tuple(channels))
    return replay(recording, core="hub", ppg="0,1", acc_g=1, engine=engine).rates or []


def recoveries(trial: Trial, engine: str) -> Iterator[bool]:
    """For each loss of the light, whether every rate is within 10 bpm once 20 s have passed."""
    for lost_s in _LOSSES_S:
        found_s, channels = lost_s + _LOST_S + _FINDING_S, []
        for role in _USED:
            channel = trial.channels[role]
            samples = np.array(channel.samples[: int((found_s + _WATCHED_S) * channel.rate_hz)])
            lost = slice(int(lost_s * channel.rate_hz), int((lost_s + _LOST_S) * channel.rate_hz))
            if role.endswith("ppg"):
                samples[lost] = np.nan
            channels.append(replace(channel, samples=samples))
        yield all(
            abs((rate.bpm or 0) - trial.true_bpm(rate.time_s - 8, rate.time_s)) <= 10
            for rate in rates_of(trial, channels, engine)
            if rate.time_s >= found_s
        )


def print_without_faulty_beats(trials: Iterable[Trial], engine: str) -> None:
    """A reference is sound if no interval in its window is over a quarter from their median."""
    rows = []
    for trial in trials:
        for rate in rates_of(trial, (trial.channels[role] for role in _USED), engine):
            span_s = rate.time_s - 8, rate.time_s
            intervals = np.diff(trial.beats_s[slice(*trial.beats_s.searchsorted(span_s))])
            sound = len(intervals) and np.abs(intervals / np.median(intervals) - 1).max() <= 0.25
            rows.append((sound, rate.confident, abs((rate.bpm or 0) - trial.true_bpm(*span_s))))
    sound, confident, errors = np.array(rows, float).T
    wrong = errors[(sound > 0) & (confident > 0)] > 10
    print(
        f"{sound.mean():.1%} of the references are sound. There the error is "
        f"{errors[sound > 0].mean():.2f} bpm, and {wrong.mean():.2%} of confident rates are wrong."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in _OPTIONS:
        parser.add_argument(name, type=Path)
    parser.add_argument("--engine", choices=ENGINES, default="rtl")
    given = vars(parser.parse_args())
    logging.disable(logging.INFO)
    for name, options in _OPTIONS.items():
        scored = score([given[name]], core="hub", engine=given["engine"], **options)  # type: ignore[arg-type]
        if scored["mismatches"]:
            raise SystemExit(scored["mismatches"][0])
        records = scored["records"]
        print_row(name, records)
        print_row("The first, third and so on", records[::2])
        print_row("The others", records[1::2])
        trials = getattr(real_sets, name)(given[name])
        found = [each for trial in trials for each in recoveries(trial, given["engine"])]
        print(f"The heart was found again after {sum(found)} of {len(found)} losses.", flush=True)
    print_without_faulty_beats(real_sets.bami(given["bami"]), given["engine"])


if __name__ == "__main__":
    main()
