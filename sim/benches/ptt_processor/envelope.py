"""The envelope's peaks against their model."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import envelope as golden
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.hdl.ptt_processor.envelope import Envelope
from auricle.hdl.ptt_processor.streams import PEAK
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor.extended import Haze


def design() -> Design:
    return convert("envelope", Envelope(), ["sync"])


async def check(bench: Bench, ecg: Ints) -> None:
    """Most peaks that are not empty are called beats."""
    await bench.reset()
    model, expected, beats_at = golden.Envelope(), [], set()
    for peak in model.peaks(ecg):
        expected.append(peak)
        if peak.height and bench.rng.random() < 0.8:
            model.note_beat()
            beats_at.add(peak.at)
    seen = await bench.trace(
        clock
        for now, x in enumerate(ecg, FIRST_FILTERED)
        for clock in (
            {"i__valid": 1, "i__payload": x, "was_beat": 0},
            {"i__valid": 0, "i__payload": 0},
            {"was_beat": now in beats_at},
        )
    )
    clocks = np.flatnonzero(seen["o__valid"])
    found = [PEAK.from_bits(int(bits)) for bits in seen["o__payload"][clocks]]
    at, r, height, swing, down, haze = np.array(expected).T
    bench.tally.series("clock", clocks, 3 * (at - FIRST_FILTERED) + 2, unit="peak")
    for name, values, wanted in (
        ("age", [peak.age for peak in found], at - r),
        ("height", [peak.height for peak in found], height),
        ("swing", [peak.swing * (-1) ** peak.swings_down for peak in found], swing * (-1) ** down),
        ("clean", [peak.haze.clean for peak in found], haze == Haze.CLEAN),
        ("hazy", [peak.haze.hazy for peak in found], haze >= Haze.HAZY),
        ("murky", [peak.haze.murky for peak in found], haze == Haze.MURKY),
    ):
        bench.tally.series(name, values, wanted.astype(np.int64), unit="peak")


@bench_test
async def rails_ties_and_silence(bench: Bench) -> None:
    pieces = (
        [ptt.FILTERED_MIN] * 40,
        [0] * 170,
        [9, -9, 9],
        [0] * 48,
        [30],
        [0] * 49,
        [40],
        [0] * 50,
    )
    await check(bench, np.concatenate([*pieces, [50], [0] * 70, [ptt.FILTERED_MAX] * 99]))


@bench_test
async def random_bursts(bench: Bench) -> None:
    sizes = bench.rng.choice([0, 2, 30, 500], 240).repeat(bench.rng.integers(5, 40, 240))
    await check(bench, np.rint(bench.rng.normal(0, sizes)).clip(-1024, 1023).astype(np.int64))


@bench_test
async def two_lobes_of_like_size(bench: Bench) -> None:
    ecg = np.zeros((90, 70), np.int64)
    signs = np.resize([1, -1], 6).repeat([4, 22, 3, 6, 30, 25])
    ecg[:, 3], ecg[:, 9] = (
        40 * signs,
        -signs * bench.rng.choice([29, 30, 31, 35, 40, 45, 53, 54], 90),
    )
    await check(bench, ecg.ravel())
