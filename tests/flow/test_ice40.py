"""The processor in the UltraPlus's DSP blocks and SPRAM, which no proof covers."""

from dataclasses import replace

import pytest

from auricle.flow import ice40
from auricle.flow.formal import equivalence
from auricle.sim.benches.catalogue import block_design
from auricle.sim.benches.runner import run_bench


@pytest.fixture
def processor(monkeypatch):
    monkeypatch.setattr(ice40, "ULTRA_PLUS", {"processor": 2})
    return block_design("processor")


def test_the_ram_is_spram_and_the_multiplier_is_dsp(processor):
    area = ice40.ice40_area(processor)
    assert (area.spram_blocks, area.dsp_blocks) == (2, 2)
    assert "SB_" not in processor.verilog


def test_the_factors_are_registered_inside_the_dsp_blocks(processor):
    """nextpnr times no path through one, so none may lead from the RAM to the accumulator."""
    netlist = ice40.ice40_netlist(processor)
    assert [netlist.count(f".{factor}_REG(1'h1)") for factor in "AB"] == [2, 2]


@pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
def test_the_netlist_computes_from_an_undefined_ram(processor, simulator, tmp_path):
    gates = replace(processor, verilog=ice40.ice40_netlist(processor) + ice40.ice40_models())
    result = run_bench("processor", gates, simulator, 1, tmp_path, gates=True)
    assert result.compared
    assert not result.failures


def test_the_rest_is_proved_equal(processor):
    verdict, cut = equivalence.check(processor, "ice40")
    assert verdict == "proved"
    assert sum(name.endswith("_multiplier") for name in cut) == 1
