import re
import subprocess

import pytest
import yaml
from systemrdl import RDLCompiler

from auricle.flow import export
from auricle.flow.synth import ice40_area
from auricle.flow.tools import compiler
from auricle.flow.verilog import ptt_design
from auricle.sim.bench_runner import block_design
from auricle.spec import ptt


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return {path.suffix: path for path in export("ptt_processor", out=tmp_path_factory.mktemp("x"))}


def test_the_module_has_the_released_ports(exported):
    top = re.search(r"module ptt_processor\(.*?endmodule", exported[".v"].read_text(), re.S)[0]
    assert set(re.findall(r"input (\w+);", top)) == {"clk", "rst", "sck", "cs_n", "copi"}
    assert set(re.findall(r"output (\w+);", top)) == {"cipo", "data_ready", "r_wave"}


def test_the_bench_runs_on_the_exported_text(exported):
    assert exported[".v"].read_text() in block_design("ptt_processor").verilog


def test_the_header_compiles_with_the_right_values(exported):
    source = """#include "ptt_processor.h"
    static_assert((PTT_PROCESSOR_WRITE | PTT_PROCESSOR_BCG_ADDR) == 0x8004, "");
    static_assert(PTT_PROCESSOR_SAMPLES_MASK == 8191 && PTT_PROCESSOR_STATUS_OVERRUN == 8, "");"""
    command = [*compiler(), "-fsyntax-only", "-Werror", f"-I{exported['.h'].parent}", "-xc++", "-"]
    assert subprocess.run(command, input=source, text=True).returncode == 0


def test_systemrdl_describes_the_same_map(exported):
    rdl = RDLCompiler()
    rdl.compile_file(str(exported[".rdl"]))
    assert [
        (r.inst_name, r.address_offset // 2, sum(f.width for f in r.fields()), r.has_sw_writable)
        for r in rdl.elaborate().top.registers()
    ] == [(r.name, r.address, r.width, r.writable) for r in ptt.REGISTERS]


def test_the_fusesoc_file_names_the_verilog(exported):
    core = yaml.safe_load(exported[".core"].read_text())
    assert core["filesets"]["rtl"]["files"] == [exported[".v"].name]
    assert core["targets"]["default"]["toplevel"] == "ptt_processor"


def test_the_published_build_fits_700_lut4_without_dsp():
    area = ice40_area(ptt_design(ptt.PUBLISHED))
    assert 0 < area.lut4 <= 700
    assert area.dsp_blocks == 0
