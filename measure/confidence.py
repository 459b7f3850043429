"""Print how often the cores are confident on real recordings, and how often wrongly so.

Each set whose folder is given makes rows of the table in docs/accuracy.md.
"""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from auricle.analysis import ec57
from auricle.analysis.replay.options import CORES, DETECTORS, ENGINES
from auricle.analysis.run import replay
from auricle.recordings.axes import AXES
from auricle.recordings.recording import Recording
from auricle.spec.arrays import Bools, Floats
from auricle.spec.errors import AuricleError, DeviceError
from measure import real_sets
from measure.real_sets import Trial

CLOSE_BPM = 5
HEADINGS = ("Set", "Signals", "People", "Windows", "With a rate", "Right", "Confident", "Wrongly")
_REST_S = 60
_LAGS_S = np.arange(0, 1.2, 0.02)


class Row(NamedTuple):
    """``option`` names the folder that ``read`` takes."""

    title: str
    roles: tuple[str, ...]
    option: str
    read: Callable[[Path], Iterator[Trial]]


ROWS = (
    Row("MIT-BIH", ("ecg",), "data", lambda data: real_sets.annotated(data / "mitdb")),
    Row("Noise stress", ("ecg",), "data", lambda data: real_sets.annotated(data / "nstdb")),
    *(
        Row("BIDMC", roles, "data", real_sets.bidmc)
        for roles in (("ecg", "ppg"), ("ecg",), ("ppg",))
    ),
    *(Row("ecg_bcg.csv", (role,), "data", real_sets.ecg_bcg) for role in ("ecg", "bcg")),
    *(Row("Chest", (role,), "chest", real_sets.chest) for role in ("ecg", "bcg")),
    Row("Chest, degraded", ("bcg",), "chest", real_sets.worn),
    Row("Bed", ("bcg",), "bed", real_sets.bed),
    Row("SPC 2015", ("ecg",), "spc", real_sets.spc),
    Row("SPC 2015", ("ppg", *AXES), "spc", real_sets.spc),
    Row("SPC's test set", ("ppg", *AXES), "spc_test", real_sets.spc_test),
    Row("BAMI-1", ("ppg", *AXES), "bami", real_sets.bami),
    Row("GalaxyPPG", ("ppg",), "galaxy", real_sets.galaxy),
)


class Windows(NamedTuple):
    """One recording's. NaN stands for no rate."""

    trial: Trial
    end_s: Floats
    bpm: Floats
    true_bpm: Floats
    confident: Bools
    pulses_s: Floats

    def until(self, end_s: float) -> "Windows":
        kept = self.end_s <= end_s
        columns = self.end_s[kept], self.bpm[kept], self.true_bpm[kept], self.confident[kept]
        return Windows(self.trial, *columns, self.pulses_s)


def measure(trial: Trial, roles: Sequence[str], **options: Any) -> Windows:
    channels = tuple(trial.channels[role] for role in roles)
    acc_g = 1 if AXES[0] in roles else None
    result = replay(Recording(trial.name, channels), acc_g=acc_g, **options)
    if result.mismatches:
        raise DeviceError(f"{trial.name}: {result.mismatches[0]}")
    report = result.as_dict()
    windows = report["windows"]
    return Windows(
        trial._replace(channels={}),
        np.array([window["end_s"] for window in windows]),
        np.array([window["heart_rate_bpm"] for window in windows], float),
        np.array([trial.sound_bpm(window["start_s"], window["end_s"]) for window in windows]),
        np.array([window["confident"] for window in windows]),
        np.array(report["pulses_s"]),
    )


def cells(found: Sequence[Windows]) -> list[str]:
    """A window without a rate stays in every total, and one with a faulty reference in none.

    The last share is of the confident ones.
    """
    people = {each.trial.person for each in found}
    bpm, true_bpm, confident = (
        np.concatenate([getattr(each, name) for each in found])
        for name in ("bpm", "true_bpm", "confident")
    )
    if known := np.isfinite(true_bpm).any():
        bpm, true_bpm, confident = (
            each[np.isfinite(true_bpm)] for each in (bpm, true_bpm, confident)
        )
    right = np.abs(bpm - true_bpm) <= CLOSE_BPM
    return [
        "Not stated" if None in people else str(len(people)),
        str(len(bpm)),
        _share(np.isfinite(bpm).sum(), len(bpm)),
        _share(right.sum(), len(bpm)) if known else "Unknown",
        _share(confident.sum(), len(bpm)),
        _share((confident & ~right).sum(), confident.sum()) if known else "Unknown",
    ]


def pulse_f1(found: Iterable[Windows]) -> float:
    """Against the ECG's beats, at each recording's best constant lag."""
    best = (
        max(
            (ec57.match(each.trial.beats_s + lag_s, each.pulses_s) for lag_s in _LAGS_S),
            key=lambda score: len(score.errors_s),
        )
        for each in found
    )
    return ec57.total(list(best)).f1


def _share(count: int, total: int) -> str:
    return f"{count} ({100 * count / max(total, 1):.1f}%)"


def _print_row(*row: str) -> None:
    print("|", " | ".join(row), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    real_sets.add_folder_options(parser, (row.option for row in ROWS))
    parser.add_argument("--signals", metavar="ROLE,...", help="only the rows with these signals")
    parser.add_argument("--engine", choices=ENGINES, default="rtl")
    parser.add_argument("--detector", choices=DETECTORS, default="ptt")
    parser.add_argument("--core", choices=CORES)
    given = vars(parser.parse_args())
    rows = [r for r in ROWS if given[r.option] and given["signals"] in (None, ",".join(r.roles))]
    if not rows:
        parser.error("no row is left; give the folder of a set that has those signals")
    options = {name: given[name] for name in ("engine", "detector", "core")}
    _print_row(*HEADINGS)
    for title, roles, option, read in rows:
        signals = " and ".join(dict.fromkeys("axes" if r in AXES else r.upper() for r in roles))
        found = [measure(trial, roles, **options) for trial in read(given[option])]
        _print_row(title, signals, *cells(found))
        if title == "BAMI-1":
            _print_row("Its resting minute", signals, *cells([w.until(_REST_S) for w in found]))
        if (title, roles) == ("BIDMC", ("ppg",)):
            more = (each for each in found if each.trial.name.isdigit())
            print(f"The pulses' F1 on bidmc_more is {pulse_f1(more):.2f}.", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except AuricleError as error:
        sys.exit(str(error))
