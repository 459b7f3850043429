"""The strobes and the ASIC's clock, against their times as fractions."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.hdl.monitor.time_base import TimeBase
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor


def design() -> Design:
    return convert("time_base", TimeBase(), ["sync"])


@bench_test
async def every_strobe_is_on_its_tick(bench: Bench) -> None:
    for setting, ticks in ((2, 4100), (0, 20), (1, 20), (3, 220), (monitor.TICK_CLOCKS, 110)):
        clocks = max(setting, monitor.MIN_TICK_CLOCKS)
        await bench.reset(tick_clocks=setting)
        await bench.clock()
        seen = await bench.trace([{}] * (ticks * clocks))
        tick, on_it = np.arange(ticks * clocks) // clocks, np.arange(ticks * clocks) % clocks == 0
        edges = tick * 2 * ecg.CLOCK_HZ // monitor.TICK_HZ
        high = np.append(0, 1 - edges[:-1] % 2)
        eighth = tick * monitor.EIGHTHS // monitor.SAMPLE_TICKS
        for port, expected in {
            "sampling": on_it & (tick % monitor.SAMPLE_TICKS == 0),
            "eighth": np.append(-1, eighth[:-1]) % monitor.EIGHTHS,
            "asic_clk": high,
            "asic_step": (edges % 2 == 0) & (high == 0),
        }.items():
            bench.tally.series(f"{port}, {setting} to a tick", seen[port], expected, unit="clock")
    for setting in range(16):
        await bench.drive(tick_clocks=setting)
        wanted = monitor.ppg_settings(monitor.REGISTERS.defaults() | {"tick_clocks": setting})
        bench.tally.value("slot_clocks", bench.read("slot_clocks"), wanted["slot_clocks"])
