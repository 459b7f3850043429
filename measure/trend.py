"""Score the trend's marks on synthetic wearers, and with --fit look for a better CUSUM first.

A wearer's days scatter about a steady level. Each keeps 0.3 of the last day's stray, one in fifty
strays three times as far, and one in five has no value.
"""

import argparse
from itertools import product

import numpy as np
from scipy import signal

from auricle.analysis.trend.baseline import CUSUM, Cusum, follow
from auricle.analysis.trend.days import VITALS

SCATTER = {
    "heart_rate_bpm": 2.0,
    "rj_ms": 4.0,
    "breathing_per_min": 1.0,
    "spo2_percent": 0.8,
    "stroke_volume_ml": 4.0,
    "map_mmhg": 4.0,
}
"""Standard deviations, which we chose. PEP is left out, since it follows from RJ."""
DRIFTS = {"heart_rate_bpm": 1, "rj_ms": 2}
WITHIN_DAYS, STEADY_DAYS = 10, 28
_KEPT, _WILD, _MISSING = 0.3, 0.02, 0.2


def days_of(rng: np.random.Generator, sd: float, level: list[float]) -> list[float | None]:
    fresh = rng.normal(0, sd * (1 - _KEPT**2) ** 0.5, len(level))
    strays = signal.lfilter([1], [1, -_KEPT], fresh) * np.where(
        rng.random(len(level)) < _WILD, 3, 1
    )
    return [None if rng.random() < _MISSING else each for each in (100 + strays + level).tolist()]


def false_marks(seed: int, wearers: int, cusum: Cusum = CUSUM, scale: float = 1) -> float:
    """Those that begin in a steady wearer's year, of all vitals together."""
    rng, count = np.random.default_rng(seed), 0
    for _, (key, sd) in product(range(wearers), SCATTER.items()):
        values = days_of(rng, scale * sd, [0] * 365)
        judged = zip(values, follow(values, VITALS[key], cusum), strict=True)
        count += (np.diff([0, *(day.is_marked for value, day in judged if value)]) > 0).sum()
    return count / wearers


def days_to_mark(
    seed: int, wearers: int, key: str, cusum: Cusum = CUSUM, scale: float = 1
) -> list[int]:
    """For each wearer, from the last steady day."""
    rng, found = np.random.default_rng(seed), []
    level = [0.0] * STEADY_DAYS + [DRIFTS[key] * day for day in range(1, 40)]
    for _ in range(wearers):
        judged = [*follow(days_of(rng, scale * SCATTER[key], level), VITALS[key], cusum)]
        found.append(1 + [*(day.is_marked for day in judged[STEADY_DAYS:]), True].index(True))
    return found


def fit() -> Cusum:
    """The quickest of those that give under 0.8 false marks a year, on wearers of its own."""
    tried = (Cusum(*each) for each in product((1, 1.125, 1.25, 1.5), (2.5, 3, 3.5, 4, 4.5, 5)))
    quiet = [each for each in tried if false_marks(0, 60, each) < 0.8]
    return min(quiet, key=lambda each: np.mean(days_to_mark(0, 500, "heart_rate_bpm", each)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    if parser.parse_args().fit:
        print(f"The best is {fit()}. That in use is {CUSUM}.")
    print("| Scatter | False marks a year | Marked within 10 days (%), and the median day |")
    for scale in (0.5, 1, 1.5):
        drifts = (
            np.array(days_to_mark(n, 1000, key, scale=scale)) for n, key in enumerate(DRIFTS, 2)
        )
        cells = (f"{100 * np.mean(d <= WITHIN_DAYS):.1f}, {np.median(d):.0f}" for d in drifts)
        print(f"| {scale} | {false_marks(1, 200, scale=scale):.2f} | {' | '.join(cells)} |")
