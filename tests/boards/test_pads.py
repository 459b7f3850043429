"""What each bitstream does at the FPGA's pads, from the files that the tools are given."""

import json
import re
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pytest

from auricle.boards.platforms import BOARDS
from auricle.boards.tops import top_for
from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.spec import uart_bridge as bridge

HUB = "hub published"
EVERY_BRIDGE, EVERY_BITSTREAM = (
    pytest.mark.parametrize(("design", "board"), list(product(designs, BOARDS)))
    for designs in (bridge.DESIGNS, (*bridge.DESIGNS, HUB))
)

# Package pins, from icebreaker-fpga/icebreaker: hardware/v1.0e and hardware/v1.1a.
ICEBREAKER = {
    "contested": {
        "a snap-off button to 3.3 V": "19 20 18",
        "the main button to ground": "10",
        "the oscillator and the FTDI chip's TXD": "35 6",
        "the flash": "12 13 14 15 16 17",
        "the RGB LED, which has no resistors": "39 40 41",
    },
    "header": "4 2 47 45 3 48 46 44 43 38 34 31 42 36 32 28",
    "header with LEDs": "27 25 21 26 23",
    "outputs": "11 37 9",  # Two LEDs, and the FTDI chip's RXD.
    "inputs": "35 6 10",
}
# Balls, from emard/ulx3s: ulx3s.kicad_pcb at v1.7, v2.1.2, v3.0.8, v3.1.0 and v3.1.7.
ULX3S = {
    "contested": {
        "the ESP32, on the header": "F4 E3 G3 F3 H4 G5",
        "the ESP32, on the header of v1.7 or v3.1.0": "A2 B1 C4 B4",
        "the ESP32's GPIO0, enable and others": "L2 F1 J5 K3 K4 K5 N4 L1 N3 E9 E6",
        "the ESP32 and the SD card": "H2 J1 J3 H1 K1 K2",
        "the ADC": "U18 U17 N17 P16 N16 M17 L16 L17 U16",
        "a button or a switch": "D6 R1 T1 R18 V1 U1 H16 E8 D8 D7 E7",
        "the oscillator and the FTDI chip's outputs": "G2 M1 M3 N1 L3 L5",
        "the flash": "R2 U3 W2 V2 W1 Y2",
        "reloading and shutdown": "M4 G16",
    },
    "header": "B11 C11 A10 A11 A9 B10 B9 C10 A7 A8 C8 B8 C6 C7 A6 B6 A4 A5 "
    "H18 H17 F17 G18 D18 E17 C18 D17 B15 C15 B17 C17 C16 D16 D14 E14 B13 C13 D13 E13",
    "header with LEDs": "",
    "outputs": "B2 C2 L4",
    "inputs": "G2 M1 R1 L2 F1",
}

# In these stand-ins an output pad shows whether it is enabled, instead of its data.
PAD_CELLS = """
module SB_IO(inout PACKAGE_PIN, input OUTPUT_ENABLE, D_OUT_0, output D_IN_0);
  parameter PIN_TYPE = 0, PULLUP = 0, IO_STANDARD = "";
  if (PIN_TYPE[5:2] == 0) assign D_IN_0 = PACKAGE_PIN;
  else assign PACKAGE_PIN = PIN_TYPE[5:4] == 2 ? OUTPUT_ENABLE : 1;
endmodule
module BB(inout B, input I, T, output O); assign O = B; endmodule
module IB(input I, output O); assign O = I; endmodule
module OBZ(input I, T, output O); assign O = !T; endmodule
"""
# Each is the inputs and state that are fixed, and whether cipo is then enabled. The rest is free.
CIPO_CASES = {
    "deselected": ({"core_cs_n_0__io": 1}, 0),
    "in the self-test": ({"bring_up.tested": 0}, 0),
    "with the bridge": ({"bring_up.bridged": 1}, 0),
    "selected": ({"core_cs_n_0__io": 0, "bring_up.tested": 1, "bring_up.bridged": 0}, 1),
}


class Pad(NamedTuple):
    port: str
    driven: bool
    only_booting: bool
    pull: str | None


@cache
def tool_inputs(design, board):
    target = BOARDS[board]
    top = top_for(*design.split(), target)
    return target.platform().build(top, do_build=False, debug_verilog=False).files


@cache
def examined(netlist) -> Path:
    """A folder with the flat netlist, and the verdict on each of `CIPO_CASES`."""
    script = ["read_rtlil top.il", "hierarchy -top top", "proc", "flatten", "write_json flat.json"]
    script += ["read_verilog pads.v", "hierarchy -top top", "flatten"]
    for index, (fixed, enabled) in enumerate(CIPO_CASES.values() if "bring_up" in netlist else ()):
        sets = " ".join(f"-set {wire} {level}" for wire, level in fixed.items())
        proof = f"sat -ignore_unknown_cells {sets} -prove core_cipo_0__io {enabled} top"
        script.append(f"tee -o {index}.log {proof}")

    def run(folder):
        (folder / "top.il").write_text(netlist)
        (folder / "pads.v").write_text(PAD_CELLS)
        yosys("; ".join(script), folder)

    return cached("pads", [YOSYS_VERSION, netlist, PAD_CELLS, *script], run)


def pads(design, board):
    """By package pin."""
    files = tool_inputs(design, board)
    top = json.loads((examined(files["top.il"]) / "flat.json").read_text())["modules"]["top"]
    constraints = files.get("top.pcf") or files["top.lpf"]
    places = dict(re.findall(r'(?:set_io |LOCATE COMP ")([^\s"]+)(?:" SITE "| )(\w+)', constraints))
    pulls = dict(re.findall(r'IOBUF PORT "(\S+)".* PULLMODE=(\w+)', constraints))
    cells = {
        cell["connections"]["PACKAGE_PIN"][0]: cell
        for cell in top["cells"].values()
        if "PACKAGE_PIN" in cell["connections"]
    }
    booting = top["cells"].get("live", {"connections": {}})["connections"].get("booting", [])
    found = {}
    for name, port in top["ports"].items():
        for index, net in enumerate(port["bits"]):
            bit = name if len(port["bits"]) == 1 else f"{name}[{index}]"
            driven, only_booting, pull = port["direction"] != "input", False, pulls.get(bit)
            if net in cells:
                parameters = cells[net]["parameters"]
                driven = int(parameters["PIN_TYPE"], 2) >> 2 != 0
                only_booting = cells[net]["connections"].get("OUTPUT_ENABLE") == booting
                pull = "UP" if int(parameters.get("PULLUP", "0"), 2) else None
            assert places[bit] not in found, f"{bit} shares its pin"
            found[places[bit]] = Pad(bit, driven, only_booting, pull)
    return found


@EVERY_BITSTREAM
def test_only_pins_that_nothing_else_drives_are_driven(design, board):
    wiring = ICEBREAKER if board == "icebreaker" else ULX3S
    driven = {
        pin for pin, pad in pads(design, board).items() if pad.driven and not pad.only_booting
    }
    fights = {
        pin: other
        for other, pins in wiring["contested"].items()
        for pin in driven & {*pins.split()}
    }
    assert not fights
    header = {*wiring["header"].split(), *wiring["header with LEDs"].split()}
    assert driven - header == {*wiring["outputs"].split()}


@EVERY_BITSTREAM
def test_a_core_s_inputs_are_pulled_up_and_have_no_load(design, board):
    wiring = ICEBREAKER if board == "icebreaker" else ULX3S
    inputs = {pin: pad for pin, pad in pads(design, board).items() if not pad.driven}
    of_core = {
        pin: pad.pull for pin, pad in inputs.items() if pad.port.startswith(("core_", "sensor_"))
    }
    assert {*of_core} <= {*wiring["header"].split()}
    assert {*of_core.values()} == {"UP"}
    from_flash = {"17"} if (design, board) == (HUB, "icebreaker") else set()
    assert inputs.keys() - of_core.keys() == {*wiring["inputs"].split(), *from_flash}


def test_the_flash_is_driven_only_while_the_hub_boots():
    found = pads(HUB, "icebreaker")
    assert {pin for pin, pad in found.items() if pad.only_booting} == {"14", "15", "16"}


@pytest.mark.parametrize("board", [name for name in BOARDS if name != "icebreaker"])
def test_the_pulls_that_the_ulx3s_lacks(board):
    """Its button has no resistor to ground. The ESP32's GPIO0 is L2, or F1 from v3.1.6."""
    found = pads(bridge.DESIGNS[0], board)
    pulls = {pin: found[pin].pull for pin in ("R1", "L2", "F1") if pin in found}
    assert pulls == {"R1": "DOWN", "L2": "UP", "F1": "UP"}


@EVERY_BRIDGE
def test_cipo_is_enabled_only_while_the_header_selects_the_core(design, board):
    folder = examined(tool_inputs(design, board)["top.il"])
    verdicts = {case: (folder / f"{n}.log").read_text() for n, case in enumerate(CIPO_CASES)}
    assert [case for case, log in verdicts.items() if "no model found: SUCCESS" not in log] == []


@pytest.mark.parametrize("board", BOARDS)
def test_the_i2c_lines_are_open_drain_and_pulled_up(board):
    folder = examined(tool_inputs(HUB, board)["top.il"])
    top = json.loads((folder / "flat.json").read_text())["modules"]["top"]
    (live,) = (cell for cell in top["cells"].values() if cell["type"] == "live_hub")
    pulls = {pad.port: pad.pull for pad in pads(HUB, board).values()}
    for line in ("scl", "sda"):
        port = f"sensor_{line}_0__io"
        (pad,) = (
            cell["connections"]
            for cell in top["cells"].values()
            if top["ports"][port]["bits"] in cell["connections"].values()
        )
        assert (pad.get("D_OUT_0") or pad["I"], pulls[port]) == (["0"], "UP")
        assert (pad.get("D_IN_0") or pad["O"]) == live["connections"][f"i2c__{line}"]
        enable = pad.get("OUTPUT_ENABLE") or next(
            cell["connections"]["A"]
            for cell in top["cells"].values()
            if cell["type"] == "$not" and cell["connections"]["Y"] == pad["T"]
        )
        assert enable == live["connections"][f"i2c__{line}_low"]
