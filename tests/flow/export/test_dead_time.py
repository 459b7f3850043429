"""No way from the PPG core to hardware leaves its dead time a wire."""

import re
import subprocess
from math import inf

import pytest
from amaranth import Module
from amaranth.back import rtlil
from amaranth.sim import Simulator
from amaranth_boards.icebreaker import ICEBreakerPlatform

from auricle.boards import bitstreams
from auricle.flow import export
from auricle.flow.routed_gaps import gaps_ns
from auricle.flow.tools import yosys
from auricle.hdl import PpgCore
from auricle.hdl.ppg_core import dead_time
from auricle.spec.errors import DeviceError, ToolError
from auricle.spec.ppg_core.pins import LEAST_DEAD_TIME_NS, PARTED_BY_DEAD_TIME, PUMP

CORES = pytest.mark.parametrize("core", ["ppg_core", "monitor"])
OWN_GATE = """
module mine_clock_gate(input clk, enable, test_enable, output gated_clk);
  wire low, held;
  INVX1 inverter(.A(clk), .Y(low));
  LATCH latch(.CLK(low), .D(enable), .Q(held));
  AND2X1 gate(.A(clk), .B(held), .Y(gated_clk));
endmodule
"""


def buffers(count):
    """A user's own delay, in the OSU library."""
    nets = ["i", *(f"n{n}" for n in range(count - 1)), "o"]
    cells = (f"BUFX2 b{n} (.A({nets[n]}), .Y({nets[n + 1]}));" for n in range(count))
    return f"module mine_dead_time(i, o); input i; output o; {' '.join(cells)} endmodule\n"


@CORES
def test_an_export_for_a_chip_is_not_synthesized_until_it_has_a_delay_cell(core, tmp_path):
    export(core, name="mine", target="asic", out=tmp_path)
    with pytest.raises(ToolError):
        yosys("read_verilog mine.v; synth -top mine -run :coarse", tmp_path)
    assert "define_MINE_OWN_DEAD_TIME" in (tmp_path / "yosys.log").read_text()
    (tmp_path / "own.v").write_text(buffers(1) + "module BUFX2(input A, output Y); endmodule")
    yosys("read_verilog -DMINE_OWN_DEAD_TIME mine.v own.v; synth -top mine -run :coarse", tmp_path)


@CORES
def test_an_export_for_an_fpga_keeps_both_chains_through_flattening(core, tmp_path):
    export(core, name="mine", out=tmp_path)
    yosys(
        "read_verilog -DMINE_DEAD_TIME_PAIRS=3 mine.v; hierarchy -top mine; proc; flatten; opt; "
        "select -assert-count 2 mine/t:mine_dead_time; "
        "select -assert-count 6 mine_dead_time/t:mine_dead_time_stage",
        tmp_path,
    )
    assert "set_min_delay" in (tmp_path / "mine.sdc").read_text()


def test_the_constraints_refuse_a_short_long_or_lost_delay_and_a_slow_switch(
    osu_liberty, tool, tmp_path
):
    small = {"taps": 21, "fifo_entries": 2}
    export("ppg_core", name="mine", target="asic", parameters=small, out=tmp_path)
    (tmp_path / "cells.lib").write_text(osu_liberty.read_text())
    (tmp_path / "own.v").write_text(OWN_GATE + buffers(1))
    yosys(
        "read_liberty -lib cells.lib; "
        "read_verilog -DMINE_OWN_CLOCK_GATE -DMINE_OWN_DEAD_TIME mine.v own.v; "
        "synth -flatten -noabc -top mine; dfflibmap -liberty cells.lib; abc -liberty cells.lib; "
        "setundef -zero; splitnets; opt_clean -purge; insbuf -buf BUFX2 A Y; "
        "select mine; write_verilog -selected -noattr -noexpr cells.v",
        tmp_path,
    )

    def timed(count, before=""):
        (tmp_path / "delay.v").write_text(buffers(count))
        (tmp_path / "check.tcl").write_text(
            "read_liberty cells.lib; read_verilog cells.v; read_verilog delay.v; link_design mine\n"
            f"{before}\nread_sdc mine.sdc\n"
            "report_checks -path_delay min -through $late_clock -format end -group_count 9\n"
            "report_checks -path_delay min -through $late_reset -format end -group_count 9\n"
            "report_checks -through $late_clock -format end -group_count 9\n"
            "report_checks -fall_to $switches -format end -group_count 9\n"
        )
        command = [tool("sta"), "-no_splash", "-exit", "check.tcl"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, input="")
        return done.stdout + done.stderr

    def ends(report, verdict):
        return set(re.findall(rf"^(?:\S+/)?(\w+) .*\({verdict}\)", report, re.M))

    switches = {pin for pair in PARTED_BY_DEAD_TIME for pin in pair}
    report = timed(120)
    # S is the pin that sets a flip-flop of the resting switches.
    assert (ends(report, "MET"), ends(report, "VIOLATED")) == (switches | {"S"}, set())
    assert ends(timed(1), "VIOLATED") == {*PUMP, "S"}
    assert ends(timed(1400), "VIOLATED") == set(PUMP)
    assert ends(timed(120, "set_load 5 [get_ports dre_dump]"), "VIOLATED") == {"dre_dump"}
    netlist = tmp_path / "cells.v"
    netlist.write_text(netlist.read_text().replace("late_clock", "renamed"))
    assert "synthesis has removed the dead time's late_clock" in timed(120)


def test_in_amaranth_a_platform_gets_the_chain_and_nothing_else_builds(tmp_path):
    top = Module()
    top.submodules.core = PpgCore()
    plan = ICEBreakerPlatform().build(top, do_build=False, debug_verilog=False)
    assert plan.files[f"{dead_time.MODULE}.v"] == dead_time.VERILOG
    (tmp_path / "bare.il").write_text(rtlil.convert(PpgCore()))
    with pytest.raises(ToolError):
        yosys("read_rtlil bare.il; hierarchy -check -top top", tmp_path)
    assert dead_time.MODULE in (tmp_path / "yosys.log").read_text()


def test_amaranths_simulator_takes_it_for_a_wire():
    top, seen = Module(), []
    top.submodules.delay = delay = dead_time.DeadTime()

    async def bench(ctx):
        for level in (1, 0):
            ctx.set(delay.i, level)
            seen.append(ctx.get(delay.o))

    simulator = Simulator(top)
    simulator.add_testbench(bench)
    simulator.run()
    assert seen == [1, 0]


@pytest.mark.parametrize(("stage", "gaps"), [("a.late_clock.chain", (6, 3)), ("a.b", (-inf, -inf))])
def test_a_routed_gap_is_the_earliest_closing_less_the_latest_opening(stage, gaps):
    def arc(kind, start, end, least_ns, most_ns):
        return f"({kind} {start} {end} ({least_ns * 1000}:0:{most_ns * 1000}))"

    lines = [arc("INTERCONNECT", "clk/Q", f"{stage}/A", 1, 2)]
    lines += [f"(INSTANCE {stage})", arc("IOPATH", "A", "F", 7, 9)]
    for pin, to_pad_ns in zip(PUMP, (1, 2), strict=True):
        lines += [f"(INSTANCE {pin})", *(arc("IOPATH", each, "F", 1, 1) for each in "AB")]
        lines += [
            arc("INTERCONNECT", "clk/Q", f"{pin}/A", 1, to_pad_ns + 2),
            arc("INTERCONNECT", f"{stage}/F", f"{pin}/B", 0, 0),
            arc("INTERCONNECT", f"{pin}/F", f"{pin}_pad.buf0/I", to_pad_ns, to_pad_ns),
        ]
    found = gaps_ns("\n".join(lines), {pin: f"{pin}_pad" for pin in PUMP})
    assert found == dict(zip((PUMP, PUMP[::-1]), gaps, strict=True))


@pytest.mark.parametrize(
    ("core", "board"),
    [
        ("ppg_core", "icebreaker"),
        pytest.param("ppg_core", "ulx3s", marks=pytest.mark.sweep),
        pytest.param("monitor", "icebreaker", marks=pytest.mark.sweep),
        pytest.param("monitor", "ulx3s", marks=pytest.mark.sweep),
    ],
)
def test_a_bitstream_has_its_dead_time_as_routed_or_is_refused(core, board, monkeypatch):
    gap_ns = bitstreams.place(core, "published", board).dead_time_ns
    assert gap_ns >= LEAST_DEAD_TIME_NS
    monkeypatch.setattr(bitstreams, "LEAST_DEAD_TIME_NS", gap_ns + 0.1)
    with pytest.raises(DeviceError, match="as routed"):
        bitstreams.place(core, "published", board)
