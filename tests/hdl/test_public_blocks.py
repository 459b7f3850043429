"""The blocks on `lib.stream`, between a source and a sink that both stall at random."""

import numpy as np
import pytest
from amaranth.sim import Simulator

from auricle import hdl
from auricle.golden.digital.ppg_core.entries import decimate
from auricle.golden.digital.ptt_processor import published as golden
from auricle.sim.benches.ptt_processor.edge_cases import random_case
from auricle.spec import AuricleError


def through(block, payloads, *, longest_stall, **levels):
    found, rng = [], np.random.default_rng(0)

    async def source(ctx):
        for name, level in levels.items():
            ctx.set(getattr(block, name), level)
        for payload in payloads.tolist():
            ctx.set(block.i.payload, payload)
            ctx.set(block.i.valid, 1)
            await ctx.tick().until(block.i.ready)
            ctx.set(block.i.valid, 0)
            if rng.random() < 0.3:
                await ctx.tick().repeat(int(rng.integers(1, 20)))
        await ctx.tick().repeat(1000 + longest_stall)

    async def sink(ctx):
        while True:
            await ctx.tick().until(block.o.valid)
            await ctx.tick().repeat(int(rng.integers(1, longest_stall)))
            ctx.set(block.o.ready, 1)
            *_, payload = await ctx.tick().sample(block.o.payload)
            ctx.set(block.o.ready, 0)
            found.append(payload)

    simulator = Simulator(block)
    simulator.add_clock(1e-6)
    simulator.add_testbench(source)
    simulator.add_testbench(sink, background=True)
    simulator.run()
    return found


def test_the_r_detector():
    params = hdl.PttParams(sample_rate_hz=200, adc_bits=12, window_words=5)
    ecg = random_case(np.random.default_rng(1), 400, params).ecg
    filtered = golden.fir(ecg, params.filters.ecg, params).values
    expected = golden.r_waves(params, filtered, 9).tolist()
    assert len(expected) > 10
    assert through(hdl.RDetector(params), ecg, longest_stall=800, threshold=9) == expected


def test_the_decimator():
    params = hdl.PpgParams(taps=37)
    adc = np.random.default_rng(1).integers(512, size=(params.span_frames + 8, 8))
    found = through(hdl.Decimator(params), adc.ravel(), longest_stall=1500)
    assert [[each.red, each.ir] for each in found] == decimate(adc, params).tolist()


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: hdl.Hub(hdl.PpgParams()), "give a HubParams"),
        (lambda: hdl.PttProcessor(bus="axi"), "choose from spi, apb, wishbone"),
    ],
)
@pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
def test_a_wrong_argument_is_refused(make, reason):
    with pytest.raises(AuricleError, match=reason):
        make()
