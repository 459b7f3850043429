"""The rhythm's run and evidence against their model, with intervals on every boundary."""

from dataclasses import asdict

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ecg_digital import beats as golden
from auricle.hdl.ecg_digital.rhythm import SETTINGS, Rhythm
from auricle.hdl.ecg_digital.streams import EVIDENCE, PULSE
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec import ecg_digital as ecg


def design() -> Design:
    return convert("rhythm", Rhythm(), ["sync"])


@bench_test
async def intervals_on_the_boundaries(bench: Bench) -> None:
    rng = bench.rng
    anywhere = np.sort(rng.integers(1, ecg.REGISTERS["shortest"].maximum, (6, 2))).tolist()
    for shortest, longest in ((633, 2850), (20, 45), (9000, 32_767), *anywhere):
        narrow = 26 if longest < 3000 else int(rng.integers(2, ecg.REGISTERS["narrow"].maximum - 1))
        settings = {"narrow": narrow, "shortest": shortest, "longest": longest}
        await bench.reset(settings=struct(SETTINGS, **settings))
        model, rr = golden.Rhythm(settings), min(shortest + longest, ecg.NO_INTERVAL)
        for number in range(600):
            edges = [rr / 2, rr * 0.75, rr * 1.25, rr * 1.75, 2 * shortest, 2 * longest]
            if rng.random() < (0.03 if number < 150 else 0.4):
                rr = min(max(int(rng.choice(edges)) + int(rng.integers(-1, 3)), 0), ecg.NO_INTERVAL)
            tick, valid, enable, rejected = (rng.random(4) < (0.2, 0.9, 0.95, 0.03)).tolist()
            width = narrow + int(rng.integers(-2, 2))
            pulse = golden.Pulse(int(rng.integers(1 << 32)), rr, width, rejected)
            payload = struct(PULSE, **pulse._asdict())
            seen = await bench.clock(tick=tick, enable=enable, i__valid=valid, i__payload=payload)
            taken = valid and enable and not tick
            if tick:
                model.end_epoch()
            elif taken:
                model.take(pulse)
            bench.tally.value(f"ready, clock {number}", seen["i__ready"], not tick)
            expected = {
                "run": model.run,
                "evidence": struct(EVIDENCE, **asdict(model.evidence)),
                "beat": taken and not rejected,
            }
            for port, value in expected.items():
                bench.tally.value(f"{port}, clock {number}", bench.read(port), value)
