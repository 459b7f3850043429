import re
import shutil
import subprocess

import pytest

from auricle.flow import export
from auricle.flow.asic.design import for_asic, swappable
from auricle.flow.formal import abc
from auricle.flow.verilog import core_design
from auricle.sim.benches import simulators
from auricle.spec.cores import ECG_CONFIG, PTT_PROCESSOR, builds_of

UNDER_ICARUS = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
BUILDS = {f"{core.name}-{build}": (core, build) for core, build in builds_of((), ECG_CONFIG)}


def icarus(folder, *files, defines=()):
    subprocess.run(["iverilog", "-g2012", *defines, *files], cwd=folder, check=True)
    return subprocess.run(["vvp", "a.out"], cwd=folder, capture_output=True, text=True).stdout


def top_ports(design):
    top = re.search(rf"module {design.name}\(.*?endmodule", design.verilog, re.S)[0]
    return sorted(re.findall(r"^  ((?:input|output) .*);", top, re.M))


@pytest.mark.parametrize("build", BUILDS)
def test_it_keeps_the_ports_and_has_no_initial_value(build):
    plain = core_design(*BUILDS[build])
    asic = for_asic(plain)
    starting = re.compile(r"\binitial\b|^ *reg [^;]*=", re.M)
    assert starting.search(plain.verilog)
    assert not starting.search(asic.verilog)
    assert top_ports(asic) == top_ports(plain) != []
    assert all(name.startswith(plain.name) for name in re.findall(r"^module (\S+)", asic.verilog))


@pytest.mark.parametrize("simulator", ["verilator"], indirect=True)
@pytest.mark.parametrize("build", sorted(BUILDS.keys() - {"monitor-published", "hub-published"}))
def test_it_passes_lint(build, simulator):
    assert simulators.lint(for_asic(core_design(*BUILDS[build]))) == ""


@pytest.mark.parametrize("build", sorted(BUILDS.keys() - {"ecg_config-published"}))
def test_a_synchronisers_first_stage_reaches_only_its_second(build):
    lines = for_asic(core_design(*BUILDS[build])).verilog.splitlines()
    uses = [line for line in lines if re.search(r"=.*stage0 |\(\S*stage0 ", line)]
    assert len(uses) >= 4
    assert [line for line in uses if not re.search(r"<= \S*stage0 ?;$", line)] == []


@UNDER_ICARUS
def test_a_gate_passes_whole_pulses_only(simulator, tmp_path):
    (tmp_path / "gate.v").write_text(
        swappable("clock_gate", "my")
        + """
        module bench;
          reg clk = 0, enable = 0, test_enable = 0, wanted = 0;
          integer n, wrong = 0, pulses = 0;
          my_clock_gate gate(clk, enable, test_enable, gated);
          always @(posedge gated) pulses = pulses + 1;
          initial begin
            for (n = 0; n < 4000; n = n + 1) begin
              if (n % 4 != 3) {enable, test_enable} = $random;
              else {clk, wanted} = {!clk, enable | test_enable};
              #1 if (gated !== (clk & wanted)) wrong = wrong + 1;
            end
            $display("%0d %0d", wrong, pulses);
          end
        endmodule
        """
    )
    wrong, pulses = map(int, icarus(tmp_path, "gate.v").split())
    assert wrong == 0
    assert 300 < pulses < 450


@pytest.mark.parametrize(
    ("depth", "address_bits", "fault", "verdict"),
    [
        (2, 1, None, "proved"),
        (50, 6, None, "proved"),
        (70, 7, None, "proved"),
        (50, 6, ("LEFT < PART_DEPTH ? LEFT", "LEFT < PART_DEPTH ? LEFT - 1"), "reached"),
        (50, 6, (".enable(r_en)", ".enable(1'b1)"), "reached"),
    ],
)
def test_the_ram_equals_a_plain_memory(depth, address_bits, fault, verdict, tmp_path):
    ram = swappable("ram", "my")
    (tmp_path / "rams.v").write_text(
        (ram.replace(*fault) if fault else ram)
        + f"""
        module my_clock_gate(input clk, enable, test_enable, output gated_clk);
          assign gated_clk = clk & enable;
        endmodule
        module both(input w_clk, w_en, r_clk, r_en, input [{address_bits - 1}:0] w_addr, r_addr,
                    input [1:0] w_data, output differ);
          wire [1:0] ours;
          reg [1:0] theirs, words [0:{(1 << address_bits) - 1}];
          my_ram #(2, {depth}, {address_bits})
            ram(w_clk, w_en, w_addr, w_data, r_clk, r_en, r_addr, ours);
          always @(posedge w_clk) if (w_en && w_addr < {depth}) words[w_addr] <= w_data;
          always @(posedge r_clk) if (r_en) theirs <= words[r_addr];
          assign differ = ours != theirs;
        endmodule
        """
    )
    reading = "read_verilog rams.v; hierarchy -top both; proc; flatten; memory_collect; memory_map"
    abc.to_aiger(tmp_path, reading, "both.aig")
    assert abc.verdict(tmp_path, "both", "read both.aig") == verdict


@UNDER_ICARUS
@pytest.mark.parametrize("bus", ["spi", "apb"])
def test_a_user_can_swap_the_gate_and_the_ram(bus, simulator, tmp_path):
    export("ptt_processor", build="published", name="heart", bus=bus, target="asic", out=tmp_path)
    (tmp_path / "own.v").write_text(
        """
        module heart_clock_gate(input clk, enable, test_enable, output gated_clk);
          reg held;
          always_latch if (!clk) held = enable || test_enable;
          and (gated_clk, clk, held);
        endmodule
        module heart_ram #(parameter WIDTH = 1, DEPTH = 1, ADDRESS_BITS = 1, ONE_PORT = 0) (
          input w_clk, w_en, r_clk, r_en, input [ADDRESS_BITS-1:0] w_addr, r_addr,
          input [WIDTH-1:0] w_data, output reg [WIDTH-1:0] r_data);
          reg [WIDTH-1:0] words [0:DEPTH-1];
          initial $display("own RAM of %0d words, one port: %0d", DEPTH, ONE_PORT);
          always @(posedge w_clk) if (w_en) words[w_addr] <= w_data;
          always @(posedge r_clk) if (r_en) r_data <= words[ONE_PORT ? w_addr : r_addr];
        endmodule
        """
    )
    assert "PASS" in icarus(tmp_path, "heart.v", "heart_tb.sv")
    swapping = ("-DHEART_OWN_CLOCK_GATE", "-DHEART_OWN_RAM")
    said = icarus(tmp_path, "heart.v", "heart_tb.sv", "own.v", defines=swapping)
    assert "PASS" in said
    assert "own RAM of 50 words, one port: 1" in said
    assert "own RAM of 32 words, one port: 0" in said


@pytest.mark.parametrize("build", PTT_PROCESSOR.builds)
def test_the_upf_names_a_core_that_has_no_bus_clock(build, tmp_path):
    export("ptt_processor", build=build, name="heart", target="asic", out=tmp_path)
    verilog, upf = ((tmp_path / f"heart.{suffix}").read_text() for suffix in ("v", "upf"))
    (instance,) = re.findall(r"PD_CORE -elements \{(\w+)\}", upf)
    top = re.search(r"module heart\(.*?endmodule", verilog, re.S)[0]
    assert sorted(re.findall(r"^  (\w+) (\w+) \(", top, re.M)) == [
        ("heart_core", instance),
        ("heart_spi", "spi"),
    ]
    assert not re.search("always|[&|^~?]", top)
    joined = re.search(rf"heart_core {instance} \((.*?)\);", top, re.S)[1]
    assert not {"sck", "cs_n", "copi", "rst"} & set(re.findall(r"\((\w+)\)", joined))


@pytest.mark.skipif(not shutil.which("sta"), reason="OpenSTA lends this test its Tcl")
def test_the_upf_shifts_both_ways_between_supplies_that_it_declares(tmp_path):
    export("ptt_processor", target="asic", out=tmp_path)
    (tmp_path / "show.tcl").write_text(
        """
        foreach command {upf_version create_power_domain create_supply_port create_supply_net
            connect_supply_net set_domain_supply_net set_level_shifter add_port_state create_pst
            add_pst_state} {proc $command args {puts [join [info level 0] |]}}
        eval [read [open ptt_processor.upf]]
        """
    )
    command = ["sta", "-no_splash", "-exit", "show.tcl"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, input="").stdout
    calls = [line.split("|") for line in said.splitlines()]

    def options(command, *names):
        return {tuple(c[c.index(name) + 1] for name in names) for c in calls if c[0] == command}

    assert options("set_level_shifter", "-domain", "-applies_to", "-rule") == {
        ("PD_CORE", "inputs", "high_to_low"),
        ("PD_CORE", "outputs", "low_to_high"),
    }
    primaries = options("set_domain_supply_net", "set_domain_supply_net", "-primary_power_net")
    assert primaries == {("PD_SPI", "VDD"), ("PD_CORE", "VDD_CORE")}
    assert primaries <= options("create_supply_net", "-domain", "create_supply_net")
    assert ("near_threshold", "nominal low ground") in options(
        "add_pst_state", "add_pst_state", "-state"
    )


def test_only_the_ptt_processor_has_upf_and_a_wrong_target_is_named(auricle, tmp_path):
    status, said, _ = auricle("export", "ecg_digital", "--target", "asic", "--out", "chip")
    assert status == 0
    assert ".upf" not in said
    assert "--target asic" in (tmp_path / "chip/ecg_digital.v").read_text()
    status, _, error = auricle("export", "ecg_digital", "--target", "gds", "--out", "other")
    assert status == 2
    assert "no target 'gds'; choose from fpga, asic" in error
    assert not (tmp_path / "other").exists()
