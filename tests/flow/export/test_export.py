import re
import subprocess

import pytest
import yaml
from systemrdl import RDLCompiler

from auricle.flow import export
from auricle.flow.ice40 import ice40_area
from auricle.flow.tools import compiler
from auricle.flow.verilog import convert, core_design, ppg_design, ptt_design
from auricle.hdl.ppg_core.decimator import Decimator
from auricle.sim.benches.catalogue import block_design
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import CORES, ECG_CONFIG, ECG_DIGITAL
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.ptt_processor import extended as ptt_extended


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return {path.suffix: path for path in export("ptt_processor", out=tmp_path_factory.mktemp("x"))}


def test_the_module_has_the_released_ports(exported):
    top = re.search(r"module ptt_processor\(.*?endmodule", exported[".v"].read_text(), re.S)[0]
    assert set(re.findall(r"input (\w+);", top)) == {"clk", "rst", "sck", "cs_n", "copi"}
    assert set(re.findall(r"output (\w+);", top)) == {"cipo", "data_ready", "r_wave"}


@pytest.mark.parametrize("core", CORES)
def test_the_bench_runs_on_the_exported_text(core, tmp_path):
    export(core, out=tmp_path)
    assert (tmp_path / f"{core}.v").read_text() in block_design(core).verilog


def test_the_ppg_core_has_the_released_ports():
    design = ppg_design()
    assert set(design.inputs) == {"clk", "rst", "sck", "cs_n", "copi", "sar_comparator"}
    assert set(design.outputs) == {
        *("cipo", "irq", "amp_enable", "integrate", "integrator_reset", "pd_ground", "adc_sample"),
        *("dre_reset", "dre_charge", "dre_dump", "dre_code", "sar_dac", "vref_refresh"),
        *("led_bias", "led_red_on", "led_ir_on", "led_red_code", "led_ir_code"),
        *("trim_cf", "trim_clock", "trim_integrator", "trim_inverter", "trim_ldo"),
    }


def compiles(source, folder):
    command = [*compiler(), "-fsyntax-only", "-Werror", f"-I{folder}", "-xc++", "-"]
    return subprocess.run(command, input=source, text=True).returncode == 0


def test_the_ppg_header_describes_an_entry(tmp_path):
    export("ppg_core", out=tmp_path)
    source = """#include "ppg_core.h"
    static_assert(PPG_CORE_MODE_PUBLISHED == 2 && PPG_CORE_SLOT_CLOCKS_RESET == 4545, "");
    static_assert(PPG_CORE_ENTRY_ADDR == 48 && PPG_CORE_ENTRY_WORDS == 6, "");
    static_assert(PPG_CORE_ENTRY_DRE_IR == 0xFF00 && PPG_CORE_ENTRY_DRE_IR_SHIFT == 8, "");
    static_assert(PPG_CORE_ENTRY_DRE_IR_WORD == 2 && PPG_CORE_ENTRY_VALID == 0x8000, "");"""
    assert compiles(source, tmp_path)


def test_the_header_compiles_with_the_right_values(exported):
    source = """#include "ptt_processor.h"
    static_assert((PTT_PROCESSOR_WRITE | PTT_PROCESSOR_BCG_ADDR) == 0x8004, "");
    static_assert(PTT_PROCESSOR_SAMPLES_MASK == 8191 && PTT_PROCESSOR_STATUS_OVERRUN == 8, "");"""
    assert compiles(source, exported[".h"].parent)


@pytest.mark.parametrize("core", CORES.values(), ids=CORES)
def test_systemrdl_describes_the_same_map(core, tmp_path):
    export(core.name, out=tmp_path)
    rdl = RDLCompiler()
    rdl.compile_file(str(tmp_path / f"{core.name}.rdl"))
    registers = list(rdl.elaborate().top.registers())
    defaults = core.registers.defaults()
    assert defaults == {
        r.inst_name: sum(f.get_property("reset") << f.low for f in r.fields())
        for r in registers
        if r.inst_name in defaults
    }
    assert [
        (r.inst_name, r.address_offset // 2, sum(f.width for f in r.fields()), r.has_sw_writable)
        for r in registers
    ] == [
        (r.name, r.address, r.width, r.writable)
        for r in sorted(core.registers, key=lambda r: r.address)
    ]


def test_the_fusesoc_file_names_the_verilog(exported):
    core = yaml.safe_load(exported[".core"].read_text())
    assert core["filesets"]["rtl"]["files"] == [exported[".v"].name]
    assert core["targets"]["default"]["toplevel"] == "ptt_processor"


def test_the_published_build_fits_700_lut4_without_dsp():
    area = ice40_area(ptt_design(ptt.PUBLISHED))
    assert 0 < area.lut4 <= 700
    assert area.dsp_blocks == 0


def test_the_ppg_core_fits_1800_lut4_and_its_filters_400_without_dsp():
    for design, budget in (
        (ppg_design(), 1800),
        (convert("decimator", Decimator(), ["sync"]), 400),
    ):
        area = ice40_area(design)
        assert 0 < area.lut4 <= budget
        assert area.dsp_blocks == 0


def test_the_ecg_modules_have_the_released_ports(tmp_path):
    controller, register = (core_design(core) for core in (ECG_DIGITAL, ECG_CONFIG))
    assert set(controller.inputs) == {"clk", "rst", "sck", "cs_n", "copi", "d_out", "cfg_sdo"}
    assert set(controller.outputs) == {
        *("cipo", "irq", "r_wave", "cfg_shift", "cfg_latch", "cfg_capture", "cfg_sdi")
    }
    assert set(register.inputs) == {"clk", "rst", "shift", "latch", "capture", "sdi"}
    assert set(register.outputs) == {"sdo", *ecg_config.DEFAULTS}
    paths = export("ecg_config", out=tmp_path)
    assert [path.name for path in paths] == ["ecg_config.v", "ecg_config.core"]
    assert paths[0].read_text() in block_design("ecg_digital").verilog


def test_the_extended_build_fits_2000_lut4_and_keeps_the_ports_and_addresses(tmp_path):
    design, published = ptt_design(ptt_extended.PARAMS), ptt_design(ptt.PUBLISHED)
    area = ice40_area(design)
    assert (0 < area.lut4 <= 2000, area.dsp_blocks) == (True, 0)
    assert (design.inputs, design.outputs) == (published.inputs, published.outputs)
    export("ptt_processor", out=tmp_path, build="extended")
    RDLCompiler().compile_file(str(tmp_path / "ptt_processor.rdl"))
    source = """#include "ptt_processor.h"
    static_assert(PTT_PROCESSOR_IJ_ADDR == 9 && PTT_PROCESSOR_STATUS_OVERRUN == 8, "");
    static_assert(PTT_PROCESSOR_R_TIME_ADDR == 15 && PTT_PROCESSOR_BEAT_WORDS == 88, "");"""
    assert compiles(source, tmp_path)
