"""RJ's interpolation and its jumps against their model, and against a true parabola."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import j_wave as golden
from auricle.hdl.ptt_processor.j_wave import JWave
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended as spec

_LIMIT = 1 << (ptt.SUM_BITS - 1)
_LAGS = np.arange(1, spec.WINDOW_WORDS + 1)


def design() -> Design:
    return convert("j_wave", JWave(), ["sync"])


async def check(bench: Bench, beats: list[Ints]) -> list[int]:
    """An empty beat stands for a measurement with no J. Returns each RJ in milliseconds."""
    await bench.reset()
    rjs, found = [int(beat.argmax()) + 1 if len(beat) else 0 for beat in beats], []
    for beat, rj, jumped in zip(beats, rjs, golden.jumps(rjs), strict=True):
        tops = np.diff(np.maximum.accumulate(beat), prepend=-2 * _LIMIT) > 0
        cycles = [
            {"scanning": 1, "slope": slope, "topping": top}
            for slope, top in zip(np.diff(beat, prepend=0).tolist(), tops.tolist(), strict=True)
        ]
        cycles += [{"scanning": 0, "start": 1}]
        cycles += [{"start": 0, "rj": rj, "found": golden.is_inside(rj)}, *[{}] * 4]
        seen = await bench.trace(cycles)
        found.append(int(seen["rj_ms"][-1]))
        bench.tally.series("done", seen["done"][-3:], [0, 1, 0], unit="clock")
        bench.tally.value(f"rj_ms at lag {rj}", found[-1], golden.rj_ms(beat, rj))
        bench.tally.value(f"jumped to lag {rj}", seen["jumped"][-1], jumped)
    return found


def _parabola(top_ms: float) -> Ints:
    return np.asarray(np.maximum(-500 * (_LAGS - top_ms / spec.SAMPLE_MS) ** 2, -_LIMIT), np.int64)


@bench_test
async def parabolas_give_their_tops(bench: Bench) -> None:
    tops_ms = [150 + whole + part for whole in range(5) for part in (-0.4, 0, 0.4)]
    found = await check(bench, list(map(_parabola, tops_ms)))
    bench.tally.series("rj_ms", found, np.rint(tops_ms), unit="parabola")


@bench_test
async def jumps_across_edges_and_gaps(bench: Bench) -> None:
    lags = (40, 47, 55, 48, 40, 1, 40, 0, 88, 87, 0, 2, 66)
    await check(bench, [_parabola(spec.SAMPLE_MS * lag) if lag else _LAGS[:0] for lag in lags])


@bench_test
async def random_sums_with_ties_and_extremes(bench: Bench) -> None:
    scales = (2, 20, _LIMIT) * 12
    await check(bench, [bench.rng.integers(-scale, scale, len(_LAGS)) for scale in scales])
