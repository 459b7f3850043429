"""The SAR logic against an ideal comparator, for every code."""

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ppg_core import sequencer as golden
from auricle.hdl.ppg_core.sar import Sar
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ppg_core as ppg


def design() -> Design:
    return convert("sar", Sar(), ["sync"])


@bench_test
async def every_code(bench: Bench) -> None:
    await bench.reset()
    for level in bench.rng.permutation(ppg.ADC_MAX + 1).tolist():
        slot = level % ppg.SLOTS
        # Outside a conversion the comparator says anything.
        noise = bench.rng.integers(2, size=3).tolist()
        seen = [
            await bench.clock(sample=1, slot=slot, comparator=noise[0]),
            await bench.clock(sample=0, comparator=noise[1]),
        ]
        for _ in range(ppg.ADC_BITS):
            seen.append(await bench.clock(comparator=level >= bench.read("dac")))
        seen.append(await bench.clock(comparator=noise[2]))
        tried = [cycle["dac"] for cycle in seen[2:-1]]
        bench.tally.series(f"dac for {level}", tried, golden.trials(level), unit="trial")
        valid = [cycle["o__valid"] for cycle in seen]
        bench.tally.series(f"valid for {level}", valid, [0] * 11 + [1], unit="clock")
        bench.tally.value(
            f"result for {level}", seen[-1]["o__payload"], level | slot << ppg.ADC_BITS
        )
