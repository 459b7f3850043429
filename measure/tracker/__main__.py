"""Fit the rate tracker's weights, and write them to spec/hub/fitted.py.

First each half of the people is tracked with weights from the other half, which gives the figures
that are printed. The weights that are kept come from all of them.
"""

import argparse
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import chain, count, repeat
from pathlib import Path

import numpy as np

from auricle.analysis.score_rates import WRONG_BPM
from auricle.golden.digital.hub.tracker import Track, outputs, track
from auricle.spec.arrays import Bools, Floats
from auricle.spec.hub import fitted
from auricle.spec.hub import tracker as spec
from auricle.spec.hub.networks import Network, Weights
from measure import real_sets
from measure.descent import Values, Windows, fit_rates, fit_verdict
from measure.tracker import examples
from measure.tracker.examples import SYNTHETIC, Example
from measure.weights_file import source

SHARES = {"spc": 2, "spc_test": 2.5, "bami": 2.5, "galaxy": 1.5, "bidmc": 0.7, SYNTHETIC: 1.5}
"""The say that each set has in the rates."""
SCENES = 2800
WRONG_WORTH, SCENE_WORTH = 60, 12
"""In the verdict a real rate that is right weighs 1. A scene's weighs more, as most mislead."""
_NO_VERDICT = Network((), (), (), ())


def halves(every: Sequence[Example]) -> list[int]:
    """A person is in one half, with all their recordings."""
    people = sorted({(each.set, each.person) for each in every})
    half = {person: number % 2 for number, person in enumerate(people)}
    return [half[each.set, each.person] for each in every]


def fit(every: Sequence[Example], pool: Executor) -> Weights:
    def each_window(values: Sequence[object]) -> Values:
        return np.repeat(np.array(values), [len(each.true_bpm) for each in every])

    true_bpm = np.concatenate([each.true_bpm for each in every])
    sets, half = each_window([each.set for each in every]), each_window(halves(every))
    own_worth = each_window([each.worth for each in every])
    worth = own_worth * np.isfinite(true_bpm)
    for name, share in SHARES.items():
        worth[sets == name] *= share / worth[sets == name].sum()
    in_range = (true_bpm > 34) & (true_bpm < 220)
    windows = Windows(
        np.concatenate([each.clues.of_bins for each in every]).astype(np.int8),
        np.concatenate([each.clues.of_scene for each in every]),
        np.where(in_range, true_bpm, np.nan),
        np.concatenate([np.arange(len(each.true_bpm)) == 0 for each in every]),
    )
    heard = (half != 0, half != 1, half >= 0)
    fits = pool.map(partial(fit_rates, windows), (worth * each for each in heard))
    *without, whole = (Weights(*each, _NO_VERDICT) for each in fits)

    tracks = list(pool.map(_track, every, (without[n] for n in halves(every)), chunksize=100))
    rates, clues, is_possible, _ = joined = Track(*map(np.concatenate, zip(*tracks, strict=True)))
    errors = np.abs(rates / 2**spec.RATE_SHIFT - true_bpm)
    is_right = in_range & (errors <= WRONG_BPM)
    worth *= np.where(is_right, np.where(sets == SYNTHETIC, SCENE_WORTH, 1), WRONG_WORTH)
    fitting: Callable[[Values], Network] = partial(fit_verdict, clues, is_right)
    *verdicts, verdict = pool.map(fitting, (worth * is_possible * each for each in heard))
    confident = joined.judged(np.choose(half, [outputs(each, clues)[:, 0] for each in verdicts]))

    print("| Set | People | Windows | Error (bpm) | Confident (%) | Of those, wrong (%) |")
    recordings = each_window(range(len(every)))
    for name in SHARES:
        own = (sets == name) & (own_worth == 1) & np.isfinite(true_bpm)
        people = len({each.person for each in every if each.set == name})
        figures = _figures(errors[own], recordings[own], confident[own])
        print(f"| {name} | {people} | {own.sum():,} | {figures} |")
    return whole._replace(verdict=verdict)


def _track(example: Example, weights: Weights) -> Track:
    return track(example.clues, np.zeros(len(example.true_bpm), np.int64), weights)


def _figures(errors: Floats, recordings: Values, is_confident: Bools) -> str:
    error = np.mean([errors[recordings == each].mean() for each in np.unique(recordings)])
    wrong = np.mean(errors[is_confident] > WRONG_BPM)
    return f"{error:.2f} | {100 * is_confident.mean():.1f} | {100 * wrong:.2f}"


def gather(folders: dict[str, Path], pool: Executor) -> list[Example]:
    found = [
        pool.map(examples.of_trial, repeat(name), count(), getattr(real_sets, name)(folder))
        for name, folder in folders.items()
    ]
    found.append(pool.map(examples.of_scene, range(SCENES), chunksize=50))
    return list(chain.from_iterable(chain.from_iterable(found)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    real_sets.add_folder_options(parser, SHARES.keys() - {SYNTHETIC}, required=True)
    given = vars(parser.parse_args())
    with ProcessPoolExecutor() as pool:
        weights = fit(gather({name: given[name] for name in SHARES if name in given}, pool), pool)
    Path(fitted.__file__).write_text(source(weights, "The rate tracker's", "tracker"))


if __name__ == "__main__":
    main()
