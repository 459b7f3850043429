"""Each check of the sign-off must be able to fail. `make prove equiv` shows that they pass."""

import inspect
from dataclasses import replace

import pytest

from auricle.flow import ice40
from auricle.flow.formal import abc, crossings, equivalence, proofs
from auricle.flow.verilog import core_design
from auricle.hdl.common import axi_lite, cdc, entry_fifo, parallel_bridge, parallel_target
from auricle.hdl.ecg_digital import config, loader
from auricle.hdl.engine import program_ram
from auricle.hdl.live import i2c_bytes, lis3dh
from auricle.hdl.ppg_core import bias_loop, sequencer
from auricle.hdl.ptt_processor import accumulator
from auricle.sim.benches import simulators
from auricle.spec.cores import ECG_CONFIG, PTT_PROCESSOR, builds_of

GAPS, PUMP = "the_switches_break_before_they_make", "the_pump_runs_exactly_while_integrating"


@pytest.mark.parametrize("target", equivalence.TARGETS)
def test_a_mutated_netlist_differs(target):
    fault = "mutate -list 1 -seed 3 -mode inv -o fault.ys; script fault.ys"
    assert equivalence.check(core_design(ECG_CONFIG), target, fault=fault).verdict == "different"


def test_a_time_out_is_no_proof(monkeypatch, tmp_path):
    monkeypatch.setattr(abc, "TIMEOUT_S", 1)
    counter = (
        "module c(input clk, output o); reg [39:0] n = 0; always @(posedge clk) n <= n * 5 + 1; "
    )
    (tmp_path / "c.v").write_text(counter + "assign o = &n; endmodule")
    abc.to_aiger(tmp_path, "read_verilog c.v; proc; techmap", "c.aig")
    assert abc.verdict(tmp_path, "c", "read c.aig") == "unknown"


@pytest.mark.parametrize(
    ("check", "settled"),
    [
        (lambda: equivalence.check(core_design(ECG_CONFIG), "generic").verdict, "proved"),
        (lambda: proofs.prepare(proofs.PROPERTIES["the_77_bits_read_back"])().holds, True),
    ],
    ids=["equivalence", "property"],
)
def test_a_time_out_is_tried_again_and_a_verdict_is_kept(check, settled, monkeypatch, tmp_path):
    monkeypatch.setenv("AURICLE_CACHE", str(tmp_path))
    monkeypatch.setattr(abc, "verdict", lambda *_, **__: "unknown")
    assert check() != settled
    monkeypatch.setattr(abc, "verdict", lambda *_, **__: "proved")
    assert check() == settled
    monkeypatch.setattr(abc, "verdict", lambda *_, **__: "unknown")
    assert check() == settled


@pytest.mark.parametrize(
    ("name", "block", "right", "wrong"),
    [
        ("a_write_lands_once_or_is_flagged", cdc.Mailbox, "posted == taken_seen", "1"),
        ("apb_does_each_access_once", parallel_bridge.ParallelBridge, "~mailbox.i.ready", "0"),
        ("wishbone_does_each_access_once", parallel_target.ParallelTarget, " & ~given_up", ""),
        ("axi4lite_does_each_access_once", axi_lite.AxiLite, " & ~self.s_axi_rvalid", ""),
        ("the_fifo_loses_nothing_uncounted", entry_fifo.EntryFifo, "self.lost + 1", "1"),
        ("the_leds_keep_to_their_slots", sequencer.Sequencer, "ir & shining", "shining"),
        (GAPS, sequencer.Sequencer, "(phase == Phase.GAP_BEFORE) | ", ""),
        (GAPS, sequencer.Sequencer, " | (phase == Phase.GAP_AFTER)", ""),
        (GAPS, sequencer.Sequencer, " & ~late_clock.o", ""),
        (PUMP, sequencer.Sequencer, "dre_charge.eq(pumping", "dre_charge.eq(left[0]"),
        *(
            pytest.param(name, sequencer.Sequencer, right, wrong, marks=pytest.mark.sweep)
            for name, right, wrong in (
                (GAPS, " & ~self.adc_sample", ""),
                (GAPS, " & late_clock.o", ""),
                (GAPS, " & late_reset.o", ""),
                (GAPS, 'ResetSignal("link") & ', ""),
                (GAPS, "pd_ground.eq(~released)", "pd_ground.eq(0)"),
                (PUMP, "dre_charge.eq(pumping", "dre_charge.eq(self.integrate"),
                (PUMP, "dumping.eq(pumping)", "dumping.eq(self.integrate)"),
                (PUMP, "dumping.eq(pumping)", "dumping.eq(0)"),
            )
        ),
        ("the_dre_hold_off_is_kept", bias_loop.BiasLoop, " & orders.dre_free", ""),
        ("the_77_bits_read_back", config.EcgConfig, "chain.eq(outputs)", "chain.eq(outputs[:-1])"),
        ("the_summed_beat_never_wraps", accumulator.BcgAccumulator, "params.sum_bits", "12"),
        ("the_loader_finishes", loader.Loader, "index.eq(index + 1)", "index.eq(index | 1)"),
        ("a_ready_program_is_never_written", program_ram.ProgramRam, "(~self.ready)", "(comes)"),
        *(
            pytest.param(*case, marks=pytest.mark.sweep)
            for case in (
                ("each_i2c_step_ends", i2c_bytes.I2cBytes, "clocks == _MOST_RISE_CLOCKS", "0"),
                (
                    "the_axes_are_read_within_their_steps",
                    lis3dh.Lis3dhReader,
                    'n="found"',
                    'n="set"',
                ),
            )
        ),
    ],
)
def test_a_planted_fault_breaks_its_property(name, block, right, wrong, monkeypatch):
    source, names = inspect.getsource(block), dict(vars(inspect.getmodule(block)))
    assert right in source
    exec(source.replace(right, wrong), names)
    monkeypatch.setattr(block, "elaborate", names[block.__name__].elaborate)
    assert proofs.prepare(proofs.PROPERTIES[name])().holds is False


def test_a_crossing_without_its_synchroniser_is_found():
    design = core_design(PTT_PROCESSOR, "published")
    finish = design.verilog.index("module ptt_processor_spi_finish(")
    before, after = design.verilog[:finish], design.verilog[finish:]
    bare = replace(design, verilog=before + after.replace("<= stage0;", "<= core__done;", 1))
    strays = crossings.undeclared(crossings.find(bare), crossings.DECLARED[design.name])
    assert ("core.control.done", "spi.finish.stage1") in [path[:2] for path in strays]


def test_a_core_past_its_budget_fails(auricle, monkeypatch):
    assert auricle("synth", "ecg_config")[0] == 0
    monkeypatch.setitem(ice40.BUDGETS, ("ecg_config", "published"), 90)
    assert auricle("synth", "ecg_config")[0] == 1


@pytest.mark.parametrize("simulator", ["verilator"], indirect=True)
def test_the_exported_verilog_passes_lint(simulator):
    for core, build in builds_of((), ECG_CONFIG):
        design = core_design(core, build)
        assert simulators.lint(design) == ""
    twice = design.verilog.replace("endmodule", "assign nowhere = clk; endmodule")
    assert "IMPLICIT" in simulators.lint(replace(design, verilog=twice))
