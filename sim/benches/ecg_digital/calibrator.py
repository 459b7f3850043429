"""The calibrator against its model, epoch by epoch, under evidence that drifts at random."""

from dataclasses import asdict
from itertools import product

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ecg_digital import calibrator as golden
from auricle.golden.digital.ecg_digital.beats import Evidence
from auricle.hdl.ecg_digital.calibrator import FLAGS, SETTINGS, Calibrator
from auricle.hdl.ecg_digital.streams import EVIDENCE
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec import ecg_digital as ecg


def design() -> Design:
    return convert("calibrator", Calibrator(), ["sync"])


@bench_test
async def every_mode_and_polarity(bench: Bench) -> None:
    rng = bench.rng
    for mode, polarity in [*product(ecg.Mode, range(4)), *[(ecg.Mode.ADAPTIVE, 0)] * 3]:
        settings = {"mode": mode, "polarity": polarity, "known_peak": int(rng.choice([3, 40, 63]))}
        await bench.reset(settings=struct(SETTINGS, **settings))
        await bench.clock(tick=1)
        model = golden.Calibration(settings)
        odds, runs = np.zeros(7), [0]
        for number in range(400):
            for port in ("level", "peak", *FLAGS):
                where = f"mode {mode}, polarity {polarity}, {port} in epoch {number}"
                bench.tally.value(where, bench.read(port), getattr(model, port))
            if number % 25 == 0:
                odds = rng.choice([0.02, 0.5, 0.98], 7)
                runs = [[0, 3], [3, 4, 9, 10], [15]][rng.integers(3)]
            pulsed, rested, *seen = (rng.random(7) < odds).tolist()
            epoch = golden.Epoch(pulsed, rested, Evidence(*seen), int(rng.choice(runs)))
            fault = rng.random() < 0.004
            await bench.clock(
                tick=0,
                pulsed=pulsed,
                rested=rested,
                evidence=struct(EVIDENCE, **asdict(epoch.seen)),
                run=epoch.run,
                fault=fault,
            )
            await bench.clock(tick=1)
            if fault:
                model.restart()
            else:
                model.end_epoch(epoch)
