"""With SKY130_LIBERTY set to sky130_fd_sc_hd__tt_025C_1v80.lib, the netlists use all its cells."""

import json
import os
import posixpath
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree as ET

import pytest
import yaml

from auricle.flow import export
from auricle.flow.asic import sky130
from auricle.flow.asic.cells import map_to_cells
from auricle.flow.asic.liberty import Library
from auricle.flow.export import tinytapeout
from auricle.flow.export.choice import choose
from auricle.flow.tools import yosys
from auricle.flow.verilog import Design
from auricle.sim.benches import simulators

TOP, GATE = "tt_um_ptt_processor", f"{sky130.PREFIX}dlclkp_1"
SMALLEST = {"sample_rate_hz": 125, "adc_bits": 8, "taps": 8, "window_words": 3}
LARGE = {"sample_rate_hz": 1000, "adc_bits": 16, "taps": 128}
BUILDS = ["published", pytest.param("extended", marks=pytest.mark.sweep)]
IN_ICARUS = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
# Enough of sky130 to map to when its Liberty file is not at hand: inputs, output and function.
FEW_CELLS = {
    "inv_1": ("A", "Y", "!A", ""),
    "buf_1": ("A", "X", "A", ""),
    "nand2_1": ("A B", "Y", "!(A&B)", ""),
    "nor2_1": ("A B", "Y", "!(A|B)", ""),
    "dfxtp_1": ("CLK D", "Q", "IQ", 'clocked_on : "CLK";'),
    "dfrtp_1": ("CLK D RESET_B", "Q", "IQ", 'clocked_on : "CLK"; clear : "!RESET_B";'),
    "dfstp_1": ("CLK D SET_B", "Q", "IQ", 'clocked_on : "CLK"; preset : "!SET_B";'),
}


def project(folder, build="published", **options):
    export("ptt_processor", build=build, target="tinytapeout", out=folder, **options)
    return yaml.safe_load((folder / "info.yaml").read_text())


def failed_tests(folder, *settings):
    """Those of the project's own, under its own Makefile and with no Auricle to import."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["make", *settings], cwd=folder / "test", env={"PATH": path}, capture_output=True, text=True
    )
    assert (folder / "test/results.xml").exists(), done.stdout + done.stderr
    cases = list(ET.parse(folder / "test/results.xml").iter("testcase"))
    assert len(cases) == 4
    return [case.get("name") for case in cases if case.find("failure") is not None]


def lint(verilog):
    return simulators.lint(Design(TOP, verilog, (), ()))


@pytest.fixture(scope="module")
def library():
    path = os.environ.get("SKY130_LIBERTY")
    return path and Library(Path(path))


@pytest.fixture
def whole_library(library):
    return library or pytest.skip("SKY130_LIBERTY does not name sky130's Liberty file")


def few_cells():
    cells = ""
    for name, (inputs, output, function, clocking) in FEW_CELLS.items():
        pins = [f"pin ({pin}) {{ direction : input; }}" for pin in inputs.split()]
        pins += [f'pin ({output}) {{ direction : output; function : "{function}"; }}']
        pins += [f'ff (IQ, IQ_N) {{ next_state : "D"; {clocking} }}'] * bool(clocking)
        cells += f"cell ({sky130.PREFIX}{name}) {{ area : 1; {' '.join(pins)} }}\n"
    return f"library (few) {{\n{cells}}}\n"


def synthesized(folder, info, library):
    """Flattened before it is mapped, and with config.json's macros, as their flow does it."""
    (folder / "cells.lib").write_text(
        library.text_with(library.usable()) if library else few_cells()
    )
    (folder / "gate.v").write_text(f"module {GATE} (input CLK, GATE, output GCLK); endmodule")
    (macro,) = json.loads((folder / "src/config.json").read_text())["VERILOG_DEFINES"]
    sources = " ".join(f"src/{source}" for source in info["project"]["source_files"])
    yosys(
        f"read_verilog -lib gate.v; read_verilog -sv -D{macro} {sources}; "
        f"synth -flatten -noabc -top {TOP}; dfflibmap -liberty cells.lib; abc -liberty cells.lib; "
        "setundef -zero; splitnets; opt_clean -purge; "
        "write_verilog -noattr -noexpr -simple-lhs netlist.v",
        folder,
    )
    netlist = (folder / "netlist.v").read_text()
    assert GATE in netlist
    assert not re.search(r"\\\$_|always|initial", netlist)
    return netlist


def with_supplies(netlist):
    """As a layout leaves it."""
    supplies = ".VPWR(VPWR), .VPB(VPWR), .VGND(VGND), .VNB(VGND),"
    netlist = re.sub(rf"({sky130.PREFIX}\w+ \S+ +\()", rf"\1{supplies}", netlist)
    return re.sub(rf"(module {TOP}\()(.*?;)", r"\1VPWR, VGND, \2 inout VPWR, VGND;", netlist)


def install_models(netlist, root):
    """SkyWater's own, in the two files in which an installed PDK has them."""

    def whole(member):
        def included(found):
            inner = posixpath.normpath(posixpath.join(posixpath.dirname(member), found[1]))
            return "" if "timing" in inner else whole(inner)

        return re.sub(r'`include "(.*?)"', included, sky130.read(member))

    kinds = set(re.findall(rf"{sky130.PREFIX}((\w+)_\d+) ", netlist))
    models = (whole(f"sky130_fd_sc_hd/cells/{b}/{sky130.PREFIX}{a}.v") for a, b in sorted(kinds))
    folder = root / "sky130A/libs.ref/sky130_fd_sc_hd/verilog"
    folder.mkdir(parents=True)
    (folder / "primitives.v").touch()
    (folder / "sky130_fd_sc_hd.v").write_text("\n".join(models))


@pytest.mark.parametrize(("build", "tiles"), [("published", "3x2"), ("extended", "6x4")])
def test_it_is_described_as_tiny_tapeout_asks(build, tiles, tmp_path):
    info = project(tmp_path, build)
    about, pins = info["project"], info["pinout"]
    assert (info["yaml_version"], about["tiles"], about["clock_hz"]) == (6, tiles, 8000)
    assert all(about[key] for key in ("title", "author", "description", "language"))
    assert list(pins) == [f"{port}[{bit}]" for port in ("ui", "uo", "uio") for bit in range(8)]
    assert sorted(about["source_files"]) == sorted(p.name for p in tmp_path.glob("src/*.v"))

    # Their tool reads the ports from the first source alone.
    yosys(f"read_verilog -lib src/{about['source_files'][0]}; write_json ports.json", tmp_path)
    ports = json.loads((tmp_path / "ports.json").read_text())["modules"][about["top_module"]]
    assert {name: (p["direction"], len(p["bits"])) for name, p in ports["ports"].items()} == {
        **dict.fromkeys(("clk", "rst_n", "ena"), ("input", 1)),
        **dict.fromkeys(("ui_in", "uio_in"), ("input", 8)),
        **dict.fromkeys(("uo_out", "uio_out", "uio_oe"), ("output", 8)),
    }

    page = (tmp_path / "docs/info.md").read_text()
    assert re.findall("(?m)^## (.*)", page) == ["How it works", "How to test", "External hardware"]
    assert f"takes {tiles} tiles" in page
    assert "the layout had not been run" in page
    assert all(f"| `{pin}` | `{name}` |" in page for pin, name in pins.items() if name)
    assert "BSD 2-Clause" in (tmp_path / "LICENSE").read_text()
    for job in ("gds", "docs", "test"):
        assert (
            job in yaml.safe_load((tmp_path / f".github/workflows/{job}.yaml").read_text())["jobs"]
        )

    # The vectors' beats are 600 ms apart, with J at 140 ms and I at 80 ms.
    results = json.loads((tmp_path / "test/vectors.json").read_text())["results"]
    (beats,), (first,), (last,) = (results[name] for name in ("beats", "first_r", "last_r"))
    assert (beats >= 3, last - first, results["status"]) == (True, 150 * (beats - 1), [0])
    assert results["rj"] + results["ij"] == pytest.approx([35, 15], abs=1)


@pytest.mark.parametrize("simulator", ["verilator"], indirect=True)
@pytest.mark.parametrize("build", ["published", "extended"])
def test_lint_finds_nothing_at_which_their_flow_stops(build, simulator, tmp_path):
    sources = project(tmp_path, build)["project"]["source_files"]
    verilog = "".join((tmp_path / "src" / source).read_text() for source in sources)
    assert not re.findall(r"%Error(?!: Exiting)|LATCH|MULTIDRIVEN", lint(verilog))
    assert "LATCH" in lint(verilog.replace("lint_off LATCH", "lint_on LATCH"))


@IN_ICARUS
@pytest.mark.parametrize(
    ("build", "options"),
    [
        ("published", {}),
        ("extended", {}),
        ("published", {"name": "tt_um_me_pulse", "parameters": SMALLEST}),
        pytest.param("published", {"parameters": LARGE}, marks=pytest.mark.sweep),
        pytest.param("extended", {"parameters": {"fifo_entries": 8}}, marks=pytest.mark.sweep),
    ],
)
def test_its_own_tests_pass(build, options, simulator, tmp_path):
    assert project(tmp_path, build, **options)["project"]["top_module"] == options.get("name", TOP)
    assert failed_tests(tmp_path) == []


@IN_ICARUS
@pytest.mark.parametrize(
    ("right", "wrong", "test"),
    [
        ("r_wave, data_ready}", "data_ready, r_wave}", "a_measurement_gives_the_golden_results"),
        ("!cs_n, 2'b0", "1'b1, 2'b0", "only_cipo_is_driven_and_only_while_selected"),
    ],
)
def test_its_own_tests_find_a_wrong_pin(right, wrong, test, simulator, tmp_path):
    project(tmp_path, parameters=SMALLEST)
    top = tmp_path / f"src/{TOP}.v"
    top.write_text(top.read_text().replace(right, wrong))
    assert failed_tests(tmp_path) == [test]


@IN_ICARUS
@pytest.mark.parametrize("build", BUILDS)
@pytest.mark.parametrize("supplies", [True, pytest.param(False, marks=pytest.mark.sweep)])
def test_its_own_tests_pass_on_a_sky130_netlist(build, supplies, library, simulator, tmp_path):
    netlist = synthesized(tmp_path, project(tmp_path, build), library)
    install_models(netlist, tmp_path / "pdk")
    shutil.rmtree(tmp_path / "src")
    netlist = with_supplies(netlist) if supplies else netlist
    (tmp_path / "test/gate_level_netlist.v").write_text(netlist)
    assert failed_tests(tmp_path, "GATES=yes", f"PDK_ROOT={tmp_path / 'pdk'}") == []


@pytest.mark.parametrize("build", BUILDS)
def test_the_constraints_clock_every_flip_flop_and_are_met(build, whole_library, tool, tmp_path):
    synthesized(tmp_path, project(tmp_path, build), whole_library)
    (tmp_path / "all.lib").write_text(whole_library.text)
    (tmp_path / "check.tcl").write_text(
        f"read_liberty all.lib; read_verilog netlist.v; link_design {TOP}\n"
        "set env(OPENLANE_SDC_IDEAL_CLOCKS) 1; source src/ptt_processor.sdc\n"
        "check_setup -no_clock; report_worst_slack\n"
    )
    command = [tool("sta"), "-no_splash", "-exit", "check.tcl"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    said = re.sub(r"Warning: all\.lib.*\n", "", done.stdout + done.stderr)
    assert re.fullmatch(r"worst slack \d+\.\d+\n", said)


@pytest.mark.parametrize(
    ("build", "parameters"),
    [
        ("published", {}),
        *(
            pytest.param(*each, marks=pytest.mark.sweep)
            for each in (
                ("published", SMALLEST),
                ("published", LARGE),
                ("published", {"taps": 128}),
                ("published", {"window_words": 127, "adc_bits": 8}),
                ("extended", {}),
                ("extended", {"fifo_entries": 8}),
            )
        ),
    ],
)
def test_the_stated_area_is_the_measured_one(build, parameters, whole_library):
    choice = choose("ptt_processor", build, None, "spi", parameters, "tinytapeout")
    netlist = map_to_cells(choice.design, whole_library)
    gates = {cell.path for cell in netlist.cells if cell.module.endswith("_clock_gate")}
    rest = replace(netlist, cells=[cell for cell in netlist.cells if cell.path not in gates])
    measured_um2 = rest.area + len(gates) * whole_library.area(GATE)
    assert tinytapeout.cell_area_um2(choice) == pytest.approx(measured_um2, rel=0.05)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("ppg_core", "only ptt_processor"),
        ("ecg_config", "only ptt_processor"),
        ("ptt_processor --bus apb", "too few pins"),
        ("ptt_processor --name tb", "test bench"),
        ("ptt_processor --name tt_um_", "cannot name a module"),
        (
            "ptt_processor --build published"
            " --set sample_rate_hz=1000 --set window_words=511 --set adc_bits=16",
            "do not fit",
        ),
    ],
)
def test_what_cannot_be_a_project_is_refused_in_one_line(arguments, cause, auricle, tmp_path):
    status, _, error = auricle("export", *arguments.split(), "--target=tinytapeout", "--out=chip")
    assert (status, error.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
    assert cause in error
