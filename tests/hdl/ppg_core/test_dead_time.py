"""The gaps between the exported PPG core's switches, measured under Icarus."""

import re
import subprocess
from collections import defaultdict

import pytest

from auricle.flow.asic.design import for_asic
from auricle.flow.ice40 import ice40_models, ice40_netlist
from auricle.flow.verilog import ppg_design
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.pins import (
    BREAK_BEFORE_MAKE,
    LEAST_DEAD_TIME_NS,
    PARTED_BY_DEAD_TIME,
    PUMP,
)

pytestmark = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)

HALF_NS, DELAY_NS, PULSES = 80, 7, 3
PINS = sorted({pin for pair in BREAK_BEFORE_MAKE for pin in pair})
WRITES = {"mode": ppg.Mode.OFF, "soft_reset": 1}
TIMESCALE = "`timescale 1ns/1ps\n"
BENCH = """
module bench;
  reg clk = 0, rst = 1, sck = 0, cs_n = 1, copi = 0;
  wire {pins};
  ppg_core core (.clk(clk), .rst(rst), .sck(sck), .cs_n(cs_n), .copi(copi),
                 .sar_comparator(1'b0), {ports});
  always #{half} clk = ~clk;
  {watch}
  integer n, late;
  task write(input [14:0] address, input [15:0] value);
    begin
      cs_n = 0;
      for (n = 31; n >= 0; n = n - 1) begin
        copi = {{1'b1, address, value}} >> n;
        #{half} sck = 1;
        #{half} sck = 0;
      end
      #{half} cs_n = 1;
    end
  endtask
  initial begin
    #1000 rst = 0;
    {steps}
    #2000 $finish;
  end
endmodule
"""


def write(name, value):
    return f"write({ppg.REGISTERS[name].address}, {int(value)});"


START = "#1000 @(posedge clk) #20 " + " ".join(
    [write("slot_clocks", 0), write("integrate_clocks", PULSES), write("mode", ppg.Mode.MANUAL)]
)


def resets_at(*times_ns):
    """A run for each time into a clock of the integration, and again for one of the sample."""
    return " ".join(
        f"{START} @(posedge {pin}) @(posedge clk) #{time_ns} rst = 1; #500 rst = 0;"
        for pin in ("integrate", "adc_sample")
        for time_ns in times_ns
    )


@pytest.fixture(params=["fpga", pytest.param("asic", marks=pytest.mark.sweep)])
def pulses(request, simulator, tmp_path):
    design = for_asic(ppg_design()) if request.param == "asic" else ppg_design()

    def with_own_cell(steps, delay_ns=DELAY_NS):
        cell = f"module ppg_core_dead_time(input i, output o); assign #{delay_ns} o = i; endmodule"
        verilog = f"`define PPG_CORE_OWN_DEAD_TIME\n{cell}\n{design.verilog}"
        return simulate(verilog, steps, tmp_path)

    return with_own_cell


def simulate(verilog, steps, folder):
    """When each switch closed and opened, in ns."""
    bench = BENCH.format(
        pins=", ".join(PINS),
        ports=", ".join(f".{pin}({pin})" for pin in PINS),
        watch="\n".join(f'always @({p}) $strobe("{p} %b %f", {p}, $realtime);' for p in PINS),
        half=HALF_NS,
        steps=steps,
    )
    (folder / "all.v").write_text(TIMESCALE + verilog + TIMESCALE + bench)
    subprocess.run(["iverilog", "-g2005", "-gspecify", "-sbench", "all.v"], cwd=folder, check=True)
    log = subprocess.run(["vvp", "a.out"], cwd=folder, check=True, capture_output=True, text=True)
    spans, since = defaultdict(list), {}
    for pin, level, time in re.findall(r"(\w+) ([01]) ([\d.]+)", log.stdout):
        if level == "1":
            since.setdefault(pin, float(time))
        elif pin in since:
            spans[pin].append((since.pop(pin), float(time)))
    for pin, time in since.items():
        spans[pin].append((time, float("inf")))
    return spans


def least_gaps(spans):
    """An overlap is a negative gap."""
    return {
        (a, b): min(max(x[0] - y[1], y[0] - x[1]) for x in spans[a] for y in spans[b])
        for a, b in BREAK_BEFORE_MAKE
        if spans[a] and spans[b]
    }


@pytest.mark.parametrize("delay_ns", [DELAY_NS, 0])
def test_the_delay_parts_the_pump_and_half_a_clock_every_other_pair(pulses, delay_ns):
    frame_ns = ppg.SLOTS * ppg.MIN_SLOT_CLOCKS * 2 * HALF_NS
    spans = pulses(f"{START} #{frame_ns - 2000};", delay_ns)
    gaps = least_gaps(spans)
    assert len(gaps) == len(BREAK_BEFORE_MAKE)
    assert gaps.pop(PUMP) == delay_ns
    assert min(gaps.values()) == HALF_NS + delay_ns
    for pin in PUMP:
        assert [off - on for on, off in spans[pin]] == [HALF_NS - delay_ns] * ppg.SLOTS * PULSES


@pytest.mark.parametrize("register", WRITES)
def test_a_stop_at_any_clock_keeps_half_a_clock(pulses, register):
    stop = f"#(late * {2 * HALF_NS}) {write(register, WRITES[register])}"
    spans = pulses(f"for (late = 45; late < 70; late = late + 1) begin {START} {stop} end")
    for pin, whole in (("integrate", PULSES), ("adc_sample", ppg.SAMPLE_CLOCKS)):
        clocks = {(off - on) // (2 * HALF_NS) for on, off in spans[pin]}
        assert clocks == set(range(1, whole + 1)), "the stops must fall in each of its clocks"
    gaps = least_gaps(spans)
    assert gaps.pop(PUMP) == DELAY_NS
    assert min(gaps.values()) >= HALF_NS


@pytest.mark.parametrize("pulses", ["fpga", "asic"], indirect=True)
def test_the_reset_pin_keeps_the_delay(pulses):
    reset = f"@(posedge dre_charge) #(3 + late * {HALF_NS}) rst = 1; #500 rst = 0;"
    spans = pulses(f"for (late = 0; late < 24; late = late + 1) begin {START} {reset} end")
    gaps = least_gaps(spans)
    assert min(gaps.values()) == DELAY_NS
    for pair in (*((pin, "pd_ground") for pin in PUMP), ("integrator_reset", "adc_sample")):
        assert gaps[pair] == DELAY_NS


@pytest.mark.parametrize("pulses", ["fpga", "asic"], indirect=True)
def test_a_clock_edge_just_after_the_reset_pin_does_not_cut_the_delay_short(pulses):
    gaps = least_gaps(pulses(resets_at(2 * HALF_NS - 2)))
    assert min(gaps.values()) == gaps["integrate", "pd_ground"] == DELAY_NS
    assert gaps["integrator_reset", "adc_sample"] == DELAY_NS


def test_synthesis_for_an_fpga_keeps_a_delay_with_no_help(simulator, tmp_path):
    """The cells have the UP5K's delays. The wires have none, which shortens the chain."""
    netlist = f"`define ICE40_U\n{ice40_models()}\n{ice40_netlist(ppg_design())}"
    steps = resets_at(HALF_NS // 2, 3 * HALF_NS // 2, 2 * HALF_NS - 4)
    gaps = least_gaps(simulate(netlist, steps, tmp_path))
    for pair in PARTED_BY_DEAD_TIME:
        assert LEAST_DEAD_TIME_NS <= gaps[pair if pair in gaps else pair[::-1]] < HALF_NS, pair
    assert min(gaps.values()) >= LEAST_DEAD_TIME_NS
