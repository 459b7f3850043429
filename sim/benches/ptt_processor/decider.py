"""The decision between beats and noise against its model, on peaks of every size and spacing."""

from collections.abc import Iterable, Sequence

import numpy as np
from amaranth.lib import data

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import adaptive_detector as golden
from auricle.golden.digital.ptt_processor.envelope import Peak
from auricle.hdl.ptt_processor.decider import Decider
from auricle.hdl.ptt_processor.streams import BEAT, HAZE, PEAK, RULING
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec.ptt_processor import extended as spec


def design() -> Design:
    return convert("decider", Decider(), ["sync"])


def _bits(layout: data.Layout, haze: int, **fields: int) -> int:
    grades = {"clean": haze == spec.Haze.CLEAN, "hazy": haze >= spec.Haze.HAZY}
    flags = struct(HAZE, **grades, murky=haze == spec.Haze.MURKY)
    return struct(layout, **fields) | flags << int(layout["haze"].offset)


def ruling_bits(ruling: golden.Ruling) -> int:
    return _bits(RULING, **{name: getattr(ruling, name) for name, _ in RULING})


async def check(bench: Bench, peaks: Iterable[Sequence[int]]) -> None:
    """Each peak is the samples since the one before, its age, its height, and any more of it."""
    await bench.reset()
    model, now = golden.Decider(), 0
    for number, (wait, age, height, *more) in enumerate(peaks):
        await bench.trace([{"tick": 1}] * wait)
        now += wait
        swing, haze = more or (0, spec.Haze.CLEAN)
        down = number % 3 == 0
        bits = _bits(PEAK, haze, height=height, age=age, swing=swing, swings_down=down)
        seen = await bench.trace(
            [{"tick": 0, "i__valid": 1, "i__payload": bits}, {"i__valid": 0}, {}, {}]
        )
        found = [BEAT.from_bits(int(bits)) for bits in seen["o__payload"][seen["o__valid"] > 0]]
        expected, ruling = model.take(Peak(now, now - age, height, swing, down, haze))
        bench.tally.value(
            f"ages and lateness of the beats at peak {number}",
            [(beat.age, beat.late) for beat in found],
            [(min(now - beat.r, spec.MAX_AGE), beat.late) for beat in expected],
        )
        bench.tally.value(
            f"the ruling on peak {number}",
            (seen["ruling__payload"][seen["ruling__valid"] > 0].tolist(), seen["found_late"].sum()),
            ([ruling_bits(ruling)], ruling.found_late),
        )
        bench.tally.value(
            f"the level at peak {number}", seen["signal_level"][0], ruling.signal_level
        )


@bench_test
async def t_waves_and_ties(bench: Bench) -> None:
    for gap, height in ((99, 299), (100, 299), (99, 300)):
        await check(bench, [(60, 60, 600), (gap, 60, height)])
    await check(bench, [(60, 60, 256), (150, 60, 120), (100, 60, 120), (200, 60, 0)])


@bench_test
async def wide_beats_and_late_t_waves(bench: Bench) -> None:
    rng, peaks = bench.rng, list[Sequence[int]]()
    for _ in range(120):
        gap, height, swing = (
            int(rng.choice(each)) for each in ((100, 119, 120), (20, 40, 64), (20, 26, 41, 90))
        )
        hazes = rng.choice(4, 2, p=[0.7, 0.1, 0.1, 0.1]).tolist()
        peaks += [(55, 60, 256, 100, hazes[0]), (gap, 60, height, swing, hazes[1])]
        peaks += [(55, 60, int(rng.choice([7, 8])), int(rng.integers(8, 20)), 0)]
    await check(bench, peaks)


@bench_test
async def random_peaks(bench: Bench) -> None:
    rng = bench.rng
    # Small heights often fall on a threshold, and these spacings on each limit.
    scales = rng.choice([20, 40, 60, 4095], 14).repeat(50)
    heights = rng.integers(scales + 1) * rng.choice([0.3, 1], 700) * (np.arange(700) % 200 < 176)
    columns = (
        *(rng.choice([50, 51, 60, 75, 90], 700), rng.integers(50, 82, 700), heights.astype(int)),
        *(rng.integers(scales // 4 + 1), rng.choice(4, 700, p=[0.6, 0.1, 0.1, 0.2])),
    )
    await check(bench, zip(*(column.tolist() for column in columns), strict=True))
