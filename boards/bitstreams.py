"""From a core to a board's bitstream."""

import json
import logging
import os
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from auricle.boards.platforms import find_board
from auricle.boards.tops import top_for
from auricle.flow.cache import cached
from auricle.flow.ice40 import recipe
from auricle.flow.output_files import write_files
from auricle.flow.tools import YOSYS_VERSION, wasm_tool, yosys
from auricle.spec import ppg_core as ppg
from auricle.spec.cores import find_core
from auricle.spec.errors import DeviceError

_CELLS = {"ice40": "ICESTORM_LC", "ecp5": "TRELLIS_COMB"}


class Placed(NamedTuple):
    """Logic cells used by the whole bitstream and available, and each clock's greatest rate."""

    bitstream: Path
    cells: int
    available: int
    fmax_hz: float
    sck_hz: float
    pins: str


def place(core: str, build: str, board: str) -> Placed:
    """Raises :class:`DeviceError` unless the core could run twice as fast as it will."""
    target = find_board(board)
    top = top_for(core, build, target)
    family = "ice40" if board == "icebreaker" else "ecp5"
    plan = target.platform().build(top, do_build=False, debug_verilog=False)
    script = "script top.ys"
    if family == "ice40":
        synthesis = recipe(core, "top")
        reading = f"read_verilog {top.design.name}.v; read_rtlil top.il"
        script = f"{reading}; {synthesis.script}; write_json top.json"
        for name, text in synthesis.files.items():
            plan.add_file(name, text)

    def run(folder: Path) -> None:
        logging.getLogger("auricle").info("Placing %s (%s) for %s.", core, build, board)
        write_files(folder, plan.files)  # Its own `extract` moves every thread to that folder.
        yosys(script, folder)
        # The plan's own script would need the tools on PATH, and a programmer.
        for command in json.loads(plan.files["build_top.json"])["commands"][1:]:
            tool, *arguments = command
            extra = ["--report", "report.json", "--timing-allow-fail"] * tool.startswith("nextpnr")
            wasm_tool(f"yowasp_nextpnr_{family}", tool, [*arguments, *extra], folder)

    tools = [YOSYS_VERSION, version(f"yowasp-nextpnr-{family}")]
    folder = cached("bitstream", [*tools, script, plan.digest().hex()], run)
    report: dict[str, Any] = json.loads((folder / "report.json").read_text())
    slowest_last = sorted(report["fmax"].items(), key=lambda item: -item[1]["achieved"])
    rates = {_clock(name): 1e6 * each["achieved"] for name, each in slowest_last}
    # The bridge runs any core at the fastest one's clock.
    least = {
        "board": target.clock_hz,
        "core": max(2 * find_core(core).clock_hz, ppg.CLOCK_HZ),
        "sck": ppg.CLOCK_HZ,
    }
    for clock, hz in least.items():
        if rates[clock] < hz:
            raise DeviceError(f"{core}: clock {clock} reaches {rates[clock]:.3g} Hz, not {hz:.3g}")
    cells = report["utilization"][_CELLS[family]]
    table = top.pin_table(board)
    image = folder / ("top.bin" if family == "ice40" else "top.bit")
    return Placed(image, cells["used"], cells["available"], rates["core"], rates["sck"], table)


def _clock(net: str) -> str:
    """Synthesis may rename SCK after any logic beside it, so it is the one that is neither."""
    name = net.removesuffix("_$glb_clk")
    if re.search("core_+clk$", name):
        return "core"
    return "board" if re.search(r"\bclk$", name) else "sck"


def bitstream(
    core: str, *, board: str, out: str | os.PathLike[str], build: str | None = None
) -> list[Path]:
    """Write the bitstream and its table of pins, as ``auricle bitstream`` does."""
    build = find_core(core).find_build(build)
    placed, stem = place(core, build, board), f"{core}-{build}-{board}"
    image = {stem + placed.bitstream.suffix: placed.bitstream.read_bytes()}
    return write_files(Path(out), {**image, f"{stem}.pins.md": placed.pins})
