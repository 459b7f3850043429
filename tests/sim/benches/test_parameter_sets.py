"""The benches on five seeded-random sets of parameters for each build. `make sweep` runs all."""

import importlib

import numpy as np
import pytest

from auricle.sim.benches.catalogue import module_of
from auricle.sim.benches.runner import run_bench
from auricle.spec.cores import CORES
from auricle.spec.errors import InputError

SETS = 5
RECORDS = "common.record_fifo"


def depths(rng, least, most):
    """All different."""
    return [1 << bits for bits in rng.permutation(range(least, most + 1))[:SETS].tolist()]


def ptt_sets(rng):
    found = []
    while len(found) < SETS:
        rate_hz = int(125 * 8 ** rng.random())
        values = {
            "sample_rate_hz": rate_hz,
            "taps": int(rate_hz * rng.uniform(0.03, 0.12)),
            "adc_bits": int(rng.integers(8, 17)),
            "window_words": int(rng.integers(3, rate_hz // 3)),
        }
        try:
            CORES["ptt_processor"].params("published", values)
            found.append(values)
        except InputError:
            continue
    return found


def fifo_sets(least, most):
    return lambda rng: [{"fifo_entries": depth} for depth in depths(rng, least, most)]


def ppg_sets(rng):
    lengths = rng.permutation(range(21, 125, 8)).tolist()
    return [{"taps": lengths.pop(), **each} for each in fifo_sets(2, 7)(rng)]


# For each build: its sets, and each bench with those of its tests that follow the parameters.
PLANS = {
    ("ptt_processor", "published"): (
        ptt_sets,
        {
            "ptt_processor": ("registers", "random_signals_and_clocks"),
            **dict.fromkeys(("fir", "r_detector", "accumulator", "ij_finder", "control"), ()),
        },
    ),
    ("ptt_processor", "extended"): (
        fifo_sets(3, 7),
        {"ptt_extended": ("back_to_back", "unread_r_times_are_kept_and_their_loss_is_flagged")},
    ),
    ("ppg_core", "published"): (
        ppg_sets,
        {
            "ppg_core": ("registers", "a_short_run", "stalls_overflow_and_interrupts"),
            "decimator": (),
        },
    ),
    ("ecg_digital", "published"): (
        fifo_sets(3, 7),
        {"ecg_digital": ("registers", "a_stalled_host_and_a_restart")},
    ),
    ("monitor", "published"): (fifo_sets(1, 6), {"monitor": ("registers",), RECORDS: ()}),
    ("hub", "published"): (fifo_sets(1, 6), {"hub": ("registers",), RECORDS: ()}),
}
ON_EVERY_CHANGE = ("ptt_processor", "fir", "decimator", "ecg_digital")
NEED_VERILATOR = ("ptt_processor", "ptt_extended", "ppg_core", "monitor", "hub", RECORDS)


def cases():
    for seed, ((core, build), (draw, benches)) in enumerate(PLANS.items()):
        for place, values in enumerate(draw(np.random.default_rng(seed))):
            for bench, tests in benches.items():
                quick = place == 0 and bench in ON_EVERY_CHANGE
                yield pytest.param(
                    CORES[core].params(build, values),
                    core if bench == RECORDS else bench,
                    bench,
                    tests,
                    "verilator" if bench in NEED_VERILATOR else "icarus",
                    id="-".join((core, bench, *map(str, values.values()))),
                    marks=[] if quick else [pytest.mark.sweep],
                )


@pytest.mark.parametrize(
    ("params", "block", "bench", "tests", "simulator"), list(cases()), indirect=["simulator"]
)
def test_a_bench_passes(params, block, bench, tests, simulator, tmp_path):
    design = importlib.import_module(module_of(block)).design(params)
    result = run_bench(bench, design, simulator, 1, tmp_path, tests=tests, params=params)
    assert result.failures == ()
