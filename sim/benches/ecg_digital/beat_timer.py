"""The beat timer against its model over whole arrays."""

from collections.abc import Sequence

import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import Timer

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ecg_digital import beats as golden
from auricle.hdl.ecg_digital.beat_timer import SETTINGS, BeatTimer
from auricle.hdl.ecg_digital.streams import PULSE
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec import ecg_digital as ecg

_LONG = 64  # A longer stretch is left to the simulator's own clock.


def design() -> Design:
    return convert("beat_timer", BeatTimer(), ["sync"])


async def check(bench: Bench, lengths: Sequence[int], **settings: int) -> None:
    """``lengths`` are those of the low and high stretches in turn."""
    await bench.reset(settings=struct(SETTINGS, **settings), o__ready=1)
    active = np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)
    debounced, expected = golden.BeatTimer(settings).feed(np.append(False, active))
    found, clock = [], 0
    for index, length in enumerate(lengths):
        for _ in range(min(length, _LONG)):
            seen = await bench.clock(active=index % 2)
            bench.tally.value(f"pulse, clock {clock}", seen["pulse"], bool(debounced[clock]))
            found += [PULSE.from_bits(seen["o__payload"])] * seen["o__valid"]
            clock += 1
        if length > _LONG:
            running = Clock(bench.dut.clk, 2, "ns", impl="gpi")
            running.start(start_high=False)
            await Timer(2000 * (length - _LONG) - 500, "ps")
            running.stop()
            clock += length - _LONG

    bench.tally.series("rejected", [p.rejected for p in found], [p.rejected for p in expected])
    for name in ("time", "rr", "width"):
        ours, theirs = (
            [getattr(p, name) for p in each if not p.rejected] for each in (found, expected)
        )
        bench.tally.series(name, ours, theirs, unit="beat")


@bench_test
async def each_limit_from_both_sides(bench: Bench) -> None:
    glitches = [20, 5, 20, 6, 20, 10, 5, 10, 6, 10]
    widths = [60, 30, 60, 31]
    refractory = [60, 10, 19, 11, 60, 10, 20, 10]
    await check(bench, [*glitches, *widths, *refractory, 20], glitch=6, widest=30, shortest=40)


@bench_test
async def random_pulses(bench: Bench) -> None:
    for glitch in (0, 4, 9):
        lengths = bench.rng.geometric(1 / 14, 200).tolist()
        await check(bench, [*lengths, 20], glitch=glitch, widest=35, shortest=33)


@bench_test
async def a_pulse_waits_until_it_is_taken(bench: Bench) -> None:
    await bench.reset(settings=struct(SETTINGS, widest=9))
    seen = await bench.trace([*[{"active": 1}] * 5, *[{"active": 0}] * 7, {"o__ready": 1}, {}])
    bench.tally.series("valid", seen["o__valid"], [0] * 9 + [1] * 4 + [0], unit="clock")


@bench_test
async def counters_stop_at_their_limits(bench: Bench) -> None:
    lengths = [9, 9, 32_758, 9, 32_759, 9, 131_200, 9, 50, 16_383, 50, 33_000, 20]
    await check(bench, lengths, glitch=4, widest=16_383, shortest=10)


@bench_test
async def wide_limits_from_both_sides(bench: Bench) -> None:
    for _ in range(6):
        widest, shortest = bench.rng.integers(100, [16_000, 16_000]).tolist()
        glitch = int(bench.rng.integers(ecg.REGISTERS["glitch"].maximum // 2))
        rest, beat = 2 * shortest + 200, glitch + 3
        near = [n for late in (-1, 0) for n in (rest, beat, shortest - beat + late, beat)]
        lengths = [rest, widest, rest, widest + 1, *near, 100]
        await check(bench, lengths, glitch=glitch, widest=widest, shortest=shortest)
