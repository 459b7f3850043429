"""Score the hub's intervals, their variability and its rhythm on MIT-BIH and BIDMC.

It runs the golden model. With --fit it first looks for better rules of marking, on every other
record. With --neurokit it gives NeuroKit2's variability too.
"""

import argparse
import warnings
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np
from wfdb import rdann

from auricle.analysis.summary_of_more import variability_ms
from auricle.golden.digital.hub import intervals, vitals
from auricle.golden.digital.hub.results import Results
from auricle.host.hub.units import Interval, intervals_of, more_of
from auricle.spec.arrays import Bools, Floats
from auricle.spec.hub import beats as spec
from measure import real_sets
from measure.real_sets import Trial

STRETCH_S, WINDOW_S = 120, 16
CLOSE_MS, TOO_HIGH_MS = 5, 15
_SINUS = {"(N", "(B", "(T", "(SBR"}
_LEFT_OUT = {"(AFIB", "(AFL", "(P", "(VFL"}
_MATCH_S, _FEWEST_PAIRS = 0.15, 10
_TRIED = {
    "unlike": (12, 16, 20, 24),
    "usually": (1, 2, 3, 4),
    "swings": (8, 10, 12, 16),
    "least": (10, 13, 16),
    "most": (22, 26, 32, 38),
    "hole": (26, 28, 29),
}


class Labelled(NamedTuple):
    """A record, the hub's results, and which of its annotated beats are normal."""

    trial: Trial
    found: Results
    is_normal: Bools
    rhythms: list[tuple[float, str]]

    def rhythms_in(self, start_s: float, end_s: float) -> set[str]:
        first = max(sum(at_s <= start_s for at_s, _ in self.rhythms) - 1, 0)
        return {name for at_s, name in self.rhythms[first:] if at_s < end_s}

    def truth(self) -> list[Interval]:
        beats_s, good = self.trial.beats_s, self.is_normal[1:] & self.is_normal[:-1]
        return list(map(Interval, beats_s[1:], 1e3 * np.diff(beats_s), good))


def mit_bih(folder: Path, names: str = "[0-9]*") -> Iterator[Labelled]:
    for trial in real_sets.annotated(folder, names):
        labels = rdann(str(folder / trial.name), "atr")
        symbols = [each for each in labels.symbol if each in real_sets.BEAT_SYMBOLS]
        notes = zip(labels.sample / labels.fs, labels.aux_note, strict=True)
        rhythms = [(at_s, note.strip("\0")) for at_s, note in notes if note.startswith("(")]
        yield Labelled(trial, trial.through_hub("ecg"), np.isin(symbols, list("NLRF")), rhythms)


def rmssd_ms(every: Sequence[Interval], start_s: float) -> float:
    """Of one stretch. NaN if it has few pairs of good neighbours."""
    own = [each for each in every if start_s <= each.time_s < start_s + STRETCH_S]
    good = np.array([each.good for each in own], bool)
    return ((good[1:] & good[:-1]).sum() >= _FEWEST_PAIRS and variability_ms(own)[0]) or np.nan


def has_value(found: Results, start_s: float) -> bool:
    """As a summary has: if any window of the stretch has."""
    own = found.reports[int(start_s // WINDOW_S) + 1 : int((start_s + STRETCH_S) // WINDOW_S)]
    return any(report.record["rmssd"] for report in own)


def starts_s(trial: Trial) -> range:
    return range(0, int(trial.channels["ecg"].duration_s) - STRETCH_S + 1, STRETCH_S)


def scores(records: Sequence[Labelled], every: Sequence[Sequence[Interval]]) -> list[float]:
    """In percent: good intervals that are normal, normal ones that are good, stretches with an
    RMSSD, and of those the close ones. Then the median error."""
    right = good = normal = 0
    errors = []
    for record, ours in zip(records, every, strict=True):
        beats_s, truth = record.trial.beats_s, record.truth()
        ends_s = np.array([(e.time_s - e.ms / 1e3, e.time_s) for e in ours if e.good]).reshape(
            -1, 2
        )
        nearest = np.rint(np.interp(ends_s, beats_s, np.arange(len(beats_s)))).astype(int)
        is_normal = record.is_normal[nearest] & (np.abs(beats_s[nearest] - ends_s) < _MATCH_S)
        right += int((is_normal.all(axis=1) & (np.diff(nearest)[:, 0] == 1)).sum())
        good, normal = good + len(ends_s), normal + sum(each.good for each in truth)
        errors += [
            rmssd_ms(ours, at_s) - true_ms if has_value(record.found, at_s) else np.nan
            for at_s in starts_s(record.trial)
            if record.rhythms_in(at_s, at_s + STRETCH_S) <= _SINUS
            and (true_ms := rmssd_ms(truth, at_s)) > 0
        ]
    known = np.abs(errors)[np.isfinite(errors)]
    shares = right / good, right / normal, len(known) / len(errors), np.mean(known <= CLOSE_MS)
    return [*(100 * float(each) for each in shares), float(np.median(known))]


def fit(records: Sequence[Labelled]) -> spec.Marking:
    """One rule after another, for the sum of the four shares. A false good one counts tenfold."""
    offered = [[each for own in vitals.offers(r.found.run) for each in own] for r in records]

    def worth(rules: spec.Marking) -> float:
        every = []
        for offers in offered:
            marker = intervals.Marker(rules)
            for offer in offers:
                marker.take(offer.beats, offer.source)
            every.append(intervals_of(intervals.words(marker.all, 0)))
        return float(np.dot(scores(records, every), [10, 1, 0.25, 1, 0]))

    best = spec.MARKING
    for name, values in _TRIED.items():
        best = max((best._replace(**{name: value}) for value in values), key=worth)
    return best


def neurokit(values: Floats, rate_hz: float, role: str) -> list[Interval]:
    """Its default beats, with its correction of artefacts."""
    library = import_module("neurokit2")
    with warnings.catch_warnings(action="ignore"):
        cleaned = getattr(library, f"{role}_clean")(values, sampling_rate=rate_hz)
        found = getattr(library, f"{role}_peaks")(cleaned, rate_hz, correct_artifacts=True)
    beats_s = np.unique(found[1]["ECG_R_Peaks" if role == "ecg" else "PPG_Peaks"]) / rate_hz
    return [
        Interval(at_s, ms, True)
        for at_s, ms in zip(beats_s[1:], 1e3 * np.diff(beats_s), strict=True)
    ]


def print_rhythm(records: Sequence[Labelled]) -> None:
    table, beats = np.zeros((2, 2)), 0
    for record in records:
        times_s, names = zip(*record.rhythms, strict=True)
        beats_s = record.trial.beats_s
        is_it = np.array(names)[(np.searchsorted(times_s, beats_s) - 1).clip(0)] == "(AFIB"
        said = np.array([*(more_of(each.record).rhythm for each in record.found.reports), None])
        said = said[(beats_s // WINDOW_S).astype(int)]
        own = said.astype(bool)
        np.add.at(table, (1 * is_it[own], 1 * (said[own] == "fibrillation")), 1)
        beats += len(beats_s)
    specificity, sensitivity = 100 * table.diagonal() / table.sum(axis=1)
    print(f"Fibrillation: {100 * table.sum() / beats:.1f}% of beats have a verdict, with a")
    print(f"sensitivity of {sensitivity:.1f} and a specificity of {specificity:.1f}.")


def print_bidmc(folder: Path, *, with_neurokit: bool) -> None:
    """The reference is the hub's RMSSD from the ECG."""
    errors: dict[str, list[float]] = {"Hub": [], "NeuroKit2": []}
    for trial in real_sets.bidmc(folder):
        of_ecg, of_ppg = (trial.through_hub(role) for role in ("ecg", "ppg"))
        truth, ours = (intervals_of(each.intervals) for each in (of_ecg, of_ppg))
        light = trial.channels["ppg"]
        theirs = neurokit(light.samples[:], light.rate_hz, "ppg") if with_neurokit else []
        for at_s in filter(lambda at_s: has_value(of_ecg, at_s), starts_s(trial)):
            if (true_ms := rmssd_ms(truth, at_s)) > 0:
                own_ms = rmssd_ms(ours, at_s) if has_value(of_ppg, at_s) else np.nan
                errors["Hub"].append(own_ms - true_ms)
                errors["NeuroKit2"] += [rmssd_ms(theirs, at_s) - true_ms] * with_neurokit
    print("| BIDMC's PPG | Stretches | With a value (%) | Median error (ms) | Too high (%) |")
    for name, every in filter(lambda each: each[1], errors.items()):
        known = np.array(every)[np.isfinite(every)]
        cells = (
            100 * len(known) / len(every),
            np.median(abs(known)),
            100 * np.mean(known > TOO_HIGH_MS),
        )
        print(f"| {name} | {len(every)} | {' | '.join(f'{each:.1f}' for each in cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    real_sets.add_folder_options(parser, ("data",), required=True)
    parser.add_argument("--fit", action="store_true")
    parser.add_argument("--neurokit", action="store_true")
    given = parser.parse_args()
    every = list(mit_bih(given.data / "mitdb"))
    records = [
        r for r in every if r.trial.name != "232" and not r.rhythms_in(0, np.inf) & _LEFT_OUT
    ]
    if given.fit:
        print(f"The best rules are {fit(records[1::2])}. Those in use are {spec.MARKING}.")
    print("| MIT-BIH | Records | Normal | Found | With an RMSSD | Close | Median error |")
    for name, own in (("Fitted on", records[1::2]), ("Others", records[::2]), ("All", records)):
        found = scores(own, [intervals_of(each.found.intervals) for each in own])
        print(f"| {name} | {len(own)} | {' | '.join(f'{each:.1f}' for each in found)} |")
    if given.neurokit:
        leads = (each.trial.channels["ecg"] for each in records)
        found = scores(records, [neurokit(each.samples[:], each.rate_hz, "ecg") for each in leads])
        print(f"| NeuroKit2 | {len(records)} | {' | '.join(f'{each:.1f}' for each in found)} |")
    print_rhythm(every)
    print_bidmc(given.data, with_neurokit=given.neurokit)


if __name__ == "__main__":
    main()
