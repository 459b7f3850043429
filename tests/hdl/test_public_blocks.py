"""The public classes. A block lies between a source and a sink that both stall at random."""

import gc

import numpy as np
import pytest
from amaranth import Cat, ClockDomain, ClockSignal, Module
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
            while not ctx.get(block.o.valid):
                await ctx.tick()
            for _ in range(rng.integers(longest_stall)):
                await ctx.tick()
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
    gc.collect()


@pytest.mark.parametrize("core", ["PttProcessor", "PpgCore", "EcgDigital", "Monitor", "Hub"])
def test_a_core_answers_inside_a_design_with_domains_of_the_same_names(core):
    m = Module()
    m.domains += [ClockDomain(name) for name in ("sync", "sck", "link", "run")]
    params = [hdl.PttExtendedParams()] * (core == "PttProcessor")
    m.submodules.core = top = getattr(hdl, core)(*params, bus="wishbone")
    m.d.comb += [top.clk.eq(ClockSignal()), top.wb_clk_i.eq(ClockSignal())]
    found = []

    async def read_part_id(ctx):
        ctx.set(Cat(top.wb_cyc_i, top.wb_stb_i), 3)
        ctx.set(top.wb_adr_i, 4 * 19 * len(params))
        await ctx.tick().repeat(6)
        found.extend((ctx.get(top.wb_ack_o), ctx.get(top.wb_dat_o).to_bytes(2)))

    simulator = Simulator(m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(read_part_id)
    simulator.run()
    letters = {"PttProcessor": b"PX", "PpgCore": b"PG", "EcgDigital": b"EC", "Monitor": b"MN"}
    assert found == [1, letters.get(core, b"HB")]
