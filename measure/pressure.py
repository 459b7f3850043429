"""Fit the population's pressure slopes, and test calibration with each person left out.

Give the folder that holds the files `Subject*Data.mat` of the set "Pressure under stress".
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.io import loadmat

from auricle.analysis.calibrate import fit_to_delays
from auricle.analysis.calibrated_vitals import estimate
from auricle.analysis.calibration_file import INPUTS, PRESSURES
from auricle.analysis.population import SCATTER_MMHG, SLOPES_MMHG, Population
from auricle.spec.arrays import Bools, Floats
from auricle.spec.errors import InputError

DELAYS = INPUTS[PRESSURES[0]]
WINDOW_MS, FEWEST_BEATS = 16_000, 5
PROTOCOLS = ("First stage", "Three readings of the first stage", "First half")
MOST_HARM_MMHG = 1.25
"""For the people that a slope is fitted on. It leaves room under 2 mmHg for all others."""

Person = dict[str, Floats]


class Trial(NamedTuple):
    """Mean absolute errors over the later windows that were ``given`` a value."""

    ours: float
    kept: float
    given: int


def read_person(path: Path) -> Person:
    """Each window's medians. We take the BCG's minimum for I, and its maximum for J."""
    rows = []
    stages = loadmat(path, simplify_cells=True)["mResults"]["Analysis"].values()
    keys = ("ECGMaxLoc", "BCGMinLoc", "BCGMaxLoc", "PPGfingerFootLoc", "BPMax", "BPMin")
    for number, stage in enumerate(stages):
        r, i, j, foot, high, low = (np.asarray(stage[key], np.float64) for key in keys)
        beats = np.array([foot - j, foot - r, j - r, j - i, low + (high - low) / 3, high, low])
        places = (r - np.nanmin(r)) // WINDOW_MS
        for place in np.unique(places[np.isfinite(places)]):
            known = (each[np.isfinite(each)] for each in beats[:, places == place])
            rows.append([number, *(np.median(k) if len(k) >= FEWEST_BEATS else 0 for k in known)])
    return dict(zip(("stage", *DELAYS, *PRESSURES), np.array(rows).T, strict=True))


def usable(person: Person, name: str, key: str) -> tuple[Floats, Floats, Floats]:
    known = (person[key] > 0) & (person[name] > 0)
    return person["stage"][known], person[key][known], person[name][known]


def divide(stages: Floats, protocol: str) -> tuple[Bools, Bools]:
    """The windows to calibrate on, and those to test on."""
    places = np.arange(len(stages))
    early = places < len(stages) // 2 if protocol == PROTOCOLS[2] else stages == stages[0]
    if protocol == PROTOCOLS[1]:
        return np.isin(places, np.linspace(0, early.sum() - 1, 3).astype(int)), ~early
    return early, ~early


def trial(person: Person, name: str, key: str, protocol: str, usual: Population) -> Trial | None:
    """None if the fit is refused, or gives no value."""
    stages, delays_ms, mmhg = usable(person, name, key)
    early, later = divide(stages, protocol)
    try:
        fit = fit_to_delays(key, delays_ms[early], mmhg[early], usual)
    except InputError:
        return None
    later &= [fit.reaches(each) for each in delays_ms]
    if not later.any():
        return None
    ours = [estimate(name, fit, {key: each}) for each in delays_ms[later]]
    errors = (float(np.abs(each - mmhg[later]).mean()) for each in (ours, fit.kept))
    return Trial(next(errors), next(errors), int(later.sum()))


def fit_population(people: Sequence[Person], name: str, key: str) -> Population:
    """The slope within people, lessened until it harms none of them."""
    at_rest = (each[name][(each["stage"] == 0) & (each[name] > 0)] for each in people)
    scatter = round(float(np.median([each.std() for each in at_rest])), 1)
    pairs = [(-np.log(x), y) for _, x, y in (usable(each, name, key) for each in people)]
    moments = np.sum([np.cov(x, y)[0] for x, y in pairs], axis=0)

    def harms(slope: float) -> Floats:
        usual = Population(slope, scatter)
        found = (trial(each, name, key, way, usual) for each in people for way in PROTOCOLS)
        return np.array([each.ours - each.kept if each else 0 for each in found])

    # Some are harmed by their own readings, whatever the population's slope.
    allowed = np.maximum(MOST_HARM_MMHG, harms(1e-6) + MOST_HARM_MMHG / 2)
    slope = max(round(moments[1] / moments[0]), 0)
    while slope and (harms(slope) > allowed).any():
        slope = int(0.85 * slope)
    return Population(slope, scatter)


def left_out(people: Sequence[Person], name: str, key: str) -> Iterator[str]:
    """A row for each protocol."""
    others = ([p for p in people if p is not person] for person in people)
    fitted = [fit_population(each, name, key) for each in others]
    for protocol in PROTOCOLS:
        tried = (trial(p, name, key, protocol, own) for p, own in zip(people, fitted, strict=True))
        windows = sum(divide(usable(p, name, key)[0], protocol)[1].sum() for p in people)
        cells = "0 | 0 | | |"
        if found := list(filter(None, tried)):
            ours, kept, given = np.array(found).T
            cells = (
                f"{len(found)} | {100 * given.sum() / windows:.0f} | {ours.mean():.1f} | "
                f"{kept.mean():.1f} | {(ours - kept).max():.2f}"
            )
        yield f"| {name} | {key} | {protocol} | {cells} |"


def main(folder: Path) -> None:
    people = [read_person(path) for path in sorted(folder.glob("Subject*Data.mat"))]
    if len(people) < 2:
        sys.exit(f"{folder} does not hold the files Subject*Data.mat")
    fits = {name: {key: fit_population(people, name, key) for key in DELAYS} for name in PRESSURES}
    scatters = {name: each[DELAYS[0]].scatter_mmhg for name, each in fits.items()}
    slopes = {name: {key: p.slope_mmhg for key, p in each.items()} for name, each in fits.items()}
    print(
        f"SCATTER_MMHG = {scatters}\nSLOPES_MMHG = {slopes}\n{len(people)} people, each left out:"
    )
    print("| Pressure | Delay | Calibrated on | People | Windows (%) | Error | Kept | Most harm |")
    for name in PRESSURES:
        for key in DELAYS:
            print(*left_out(people, name, key), sep="\n", flush=True)
    if (scatters, slopes) != (SCATTER_MMHG, SLOPES_MMHG):
        sys.exit("analysis/population.py holds other constants")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
