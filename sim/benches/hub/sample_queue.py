"""The queue of samples against a list."""

from auricle.flow.verilog import Design, convert
from auricle.hdl.hub.sample_queue import SampleQueue
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import hub

_WORDS = 16


def design() -> Design:
    return convert("sample_queue", SampleQueue(_WORDS), ["sync"])


async def _run(bench: Bench, writing: float, reading: float, rewind_after: int) -> bool:
    """The two are chances in each clock. Returns whether it overran."""
    stored, taken, rewound, overrun, asking = list[int](), 0, False, False, False
    await bench.reset()
    for clock in range(600):
        word, writes = int(bench.rng.integers(1 << hub.LIGHT_BITS)), bench.rng.random() < writing
        rewinds = not (rewound or asking) and taken == rewind_after
        asking = not rewinds and (asking or bench.rng.random() < reading)
        inputs = {"i__valid": writes, "i__payload": word, "o__ready": asking, "rewind": rewinds}
        await bench.drive(**inputs, clk=0)
        if bench.read("o__valid"):
            bench.tally.value(f"word {taken}", bench.read("o__payload"), stored[taken])
            taken, asking = taken + 1, False
        in_use = len(stored) - taken * rewound
        flags = {"waiting": taken < len(stored), "behind": 4 * in_use >= 3 * _WORDS}
        for name, expected in (flags | {"overrun": overrun}).items():
            bench.tally.value(f"{name} at clock {clock}", bench.read(name), expected)
        await bench.drive(clk=1)
        overrun = overrun or (writes and in_use == _WORDS)
        stored += [word] * (writes and not overrun)
        if rewinds:
            taken, rewound = 0, True
    bench.tally.value("some words were read", taken > 5, True)
    return overrun


@bench_test
async def the_first_words_come_twice_and_the_rest_once(bench: Bench) -> None:
    for rewind_after in (0, 1, 7):
        bench.tally.value("overrun", await _run(bench, 0.15, 0.7, rewind_after), False)


@bench_test
async def a_full_queue_takes_no_more(bench: Bench) -> None:
    """The second never rewinds, so no place comes free."""
    for reading, rewind_after in ((0.1, 3), (0.9, -1)):
        bench.tally.value("overrun", await _run(bench, 0.3, reading, rewind_after), True)
