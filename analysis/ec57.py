"""Beat-by-beat scoring in the manner of ANSI/AAMI EC57."""

from typing import NamedTuple

import numpy as np

from auricle.recordings.annotations import Reference
from auricle.spec.arrays import Floats

MATCH_S = 0.15
LEARNING_S = 300.0


class Score(NamedTuple):
    """Beats in the reference, beats found, and the lateness of each one-to-one match."""

    true: int
    found: int
    errors_s: Floats

    @property
    def sensitivity(self) -> float:
        return 100 * len(self.errors_s) / max(self.true, 1)

    @property
    def predictivity(self) -> float:
        return 100 * len(self.errors_s) / max(self.found, 1)

    @property
    def f1(self) -> float:
        return 200 * len(self.errors_s) / max(self.true + self.found, 1)


def match(true_s: Floats, found_s: Floats, within_s: float = MATCH_S) -> Score:
    """Pair sorted times one to one, the closest first."""
    low, high = (found_s.searchsorted(true_s + side * (within_s + 1e-9)) for side in (-1, 1))
    pairs = [(t, f) for t, span in enumerate(zip(low, high, strict=True)) for f in range(*span)]
    errors_s: dict[int, float] = {}
    used = set()
    for t, f in sorted(pairs, key=lambda pair: abs(found_s[pair[1]] - true_s[pair[0]])):
        if t not in errors_s and f not in used:
            errors_s[t] = found_s[f] - true_s[t]
            used.add(f)
    return Score(len(true_s), len(found_s), np.array([errors_s[t] for t in sorted(errors_s)]))


def ec57(reference: Reference, found_s: Floats, start_s: float = LEARNING_S) -> Score:
    """Leaves out the learning period and the episodes of flutter."""

    def counted(times_s: Floats) -> Floats:
        starts_s, ends_s = reference.flutter_s.T[..., np.newaxis]
        return np.asarray(
            times_s[
                (times_s >= start_s) & ~((times_s >= starts_s) & (times_s <= ends_s)).any(axis=0)
            ]
        )

    return match(counted(reference.beats_s), counted(found_s))


def total(scores: list[Score]) -> Score:
    errors_s = np.concatenate([np.zeros(0), *(each.errors_s for each in scores)])
    return Score(sum(each.true for each in scores), sum(each.found for each in scores), errors_s)
