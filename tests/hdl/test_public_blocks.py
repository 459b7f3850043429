"""The public classes, inside a design that is not ours."""

import gc

import pytest
from amaranth import Cat, ClockDomain, ClockSignal, Module
from amaranth.sim import Simulator

from auricle import hdl
from auricle.spec import AuricleError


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
