"""Score the hub's verdict of fibrillation on sets of beat intervals, and with --fit refit it first.

It is fitted on LTAFDB and on every other patient of VitalDB. Each beat takes its window's verdict.
"""

import argparse
import csv
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

from auricle.golden.digital.hub import rhythm
from auricle.spec.arrays import Bools, Floats, Ints
from auricle.spec.hub import beats as spec
from auricle.spec.hub import fitted_rhythm
from auricle.spec.hub.networks import Network
from measure import real_sets
from measure.descent import fit_verdict
from measure.weights_file import source

WINDOW = 16 * spec.MARK_HZ
FITTED_ON = {"LTAFDB": 0.7, "VitalDB, one half": 0.3}
"""With each set's share of the fit."""
_FIBRILLATION_WORTH, _SHORT_WORTH, _SWAYED_WORTH = 1.6, 0.15, 0.22
_EVERY, _STRETCH, _CALM = 3, 200, 1 / 8
_UNJUDGED = ("", "Noise", "Unclassifiable")


class Beats(NamedTuple):
    """One person's intervals in marks, and which are labelled as in fibrillation, and as not."""

    lengths: Ints
    fibrillating: Bools
    other: Bools

    def windows(self) -> tuple[Ints, Ints, Ints]:
        """How many intervals have come as each ends, and its own count of each label."""
        times = self.lengths.cumsum()
        ends = np.unique(times.searchsorted(np.arange(WINDOW, times[-1], WINDOW)))
        first, second = (np.diff(np.append(0, each.cumsum())[ends], prepend=0) for each in self[1:])
        return ends, first, second


def physionet(path: Path) -> Iterator[Beats]:
    with np.load(path) as stored:
        for name in (key.removesuffix("_af") for key in stored if key.endswith("_af")):
            lengths = np.rint(stored[f"{name}_interval"] * (spec.MARK_HZ / stored["fs"]))
            labels = stored[f"{name}_af"] > 0
            yield Beats(lengths.astype(np.int64), labels, ~labels)


def vitaldb(folder: Path) -> Iterator[Beats]:
    """Its label for fibrillation covers flutter too."""
    for path in sorted(folder.rglob("Annotation_file_*.csv")):
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["beat_type"] in tuple("NSUV")]
        rows.sort(key=lambda row: float(row["time_second"]))
        lengths = np.rint(spec.MARK_HZ * np.diff([float(row["time_second"]) for row in rows]))
        labels = np.array([row["rhythm_label"] for row in rows[1:]])
        is_sound = np.array([row["bad_signal_quality"] == "False" for row in rows[1:]], bool)
        if len(lengths) > spec.MOST_JUDGED:
            is_sound &= ~np.isin(labels, _UNJUDGED)
            is_it = labels == "AFIB/AFL"
            yield Beats(lengths.astype(np.int64), is_sound & is_it, is_sound & ~is_it)


def judged_counts(lengths: Ints, ends: Ints) -> Ints:
    """How many intervals the hub would judge at each end: none from before a wait."""
    waits = np.append(0, 1 + np.flatnonzero((lengths > spec.LONGEST) | (lengths < 1)))
    return np.asarray(ends - waits[waits.searchsorted(ends, "right") - 1]).clip(0, spec.MOST_JUDGED)


def clues_of(lengths: Ints, ends: Ints, counts: Ints) -> Ints:
    found = np.zeros((len(ends), spec.RHYTHM_CLUES), np.int64)
    for count in np.unique(counts).tolist():
        own = counts == count
        found[own] = rhythm.clues(lengths[ends[own, np.newaxis] - 1 - np.arange(count)])
    return found


def swayed(lengths: Ints, rng: np.random.Generator) -> Ints:
    """With a young heart's sinus arrhythmia, of which these sets of patients have little."""
    count = len(lengths)

    def each_stretch(least: float, most: float) -> Floats:
        return rng.uniform(least, most, count // _STRETCH + 1).repeat(_STRETCH)[:count]

    def wander(pole: float) -> Floats:
        return np.asarray(
            signal.lfilter([(1 - pole**2) ** 0.5], [1, -pole], rng.normal(size=count))
        )

    paced = lengths * each_stretch(0.85, 1.35)
    turns = np.cumsum(each_stretch(0.1, 0.4) * np.exp(0.25 * wander(0.9)) * paced / spec.MARK_HZ)
    depth = each_stretch(0.01, 0.11) * np.exp(0.35 * wander(0.8))
    breath = depth * (np.sin(2 * np.pi * turns) + 0.15 * rng.normal(size=count))
    return np.rint(paced * np.exp(breath + each_stretch(0.01, 0.08) * wander(0.9))).astype(np.int64)


def fit(sets: dict[str, list[Beats]]) -> Network:
    """On windows of one label: as they are, cut short, and with the calm ones swayed."""
    rng, examples = np.random.default_rng(0), []
    for name, share in FITTED_ON.items():
        total = sum(len(each.lengths) for each in sets[name])
        every = _EVERY if name == "LTAFDB" else 1
        for beats in sets[name]:
            ends, yes, no = (each[::every] for each in beats.windows())
            counts = judged_counts(beats.lengths, ends)
            own = (counts >= spec.FEWEST_JUDGED) & ((yes > 0) != (no > 0))
            ends, counts, is_it = ends[own], counts[own], yes[own] > 0
            worth = (no + _FIBRILLATION_WORTH * yes)[own] * every * share / total
            short = np.minimum(
                counts, rng.integers(spec.FEWEST_JUDGED, spec.MOST_JUDGED, len(ends))
            )
            last = beats.lengths[ends[:, np.newaxis] - 1 - np.arange(spec.FEWEST_JUDGED)]
            is_calm = ~is_it & (np.median(np.abs(np.diff(last)) / last[:, 1:], axis=1) < _CALM)
            examples += [
                (clues_of(beats.lengths, ends, counts), is_it, worth),
                (clues_of(beats.lengths, ends, short), is_it, _SHORT_WORTH * worth),
                (
                    clues_of(swayed(beats.lengths, rng), ends, counts),
                    is_it,
                    _SWAYED_WORTH * worth * is_calm,
                ),
            ]
    clues, labels, worths = map(np.concatenate, zip(*examples, strict=True))
    return fit_verdict(clues, labels, worths, count=spec.RHYTHM_UNITS)


def scores(people: Sequence[Beats], network: Network = fitted_rhythm.NETWORK) -> Floats:
    """In percent: the share of the labelled beats with a verdict, sensitivity and specificity."""
    table, labelled = np.zeros((2, 2)), 0
    for beats in people:
        ends, yes, no = beats.windows()
        counts = judged_counts(beats.lengths, ends)
        own = counts >= spec.FEWEST_JUDGED
        odds = rhythm.own_odds(clues_of(beats.lengths, ends[own], counts[own]), network).tolist()
        said = np.array([*accumulate(odds, lambda last, new: rhythm.remembered(last) + new)]) > 0
        table += np.array([yes[own], no[own]]) @ np.transpose([said, ~said])
        labelled += yes.sum() + no.sum()
    with np.errstate(invalid="ignore"):
        shares = np.append(table.sum() / labelled, table.diagonal() / table.sum(axis=1))
    return np.asarray(100 * shares, np.float64)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    real_sets.add_folder_options(parser, ("data", "vitaldb"), required=True)
    parser.add_argument("--fit", action="store_true")
    given = parser.parse_args()
    patients = list(vitaldb(given.vitaldb))
    sets = {
        name: list(physionet(given.data / f"rhythm/{name.lower()}_intervals.npz"))
        for name in ("LTAFDB", "AFDB", "NSRDB")
    } | {"VitalDB, one half": patients[::2], "VitalDB, the other": patients[1::2]}
    network = fit(sets) if given.fit else fitted_rhythm.NETWORK
    if given.fit:
        Path(fitted_rhythm.__file__).write_text(source(network, "The rhythm's", "rhythm"))
    print("| Set | People | Beats with a verdict (%) | Sensitivity | Specificity |")
    for name, people in sets.items():
        cells = " | ".join(f"{each:.1f}" for each in scores(people, network))
        print(f"| {name} | {len(people)} | {cells} |")


if __name__ == "__main__":
    main()
