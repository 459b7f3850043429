"""From a core to a board's bitstream."""

import json
import logging
import os
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from auricle.boards.flash_file import flash_file
from auricle.boards.pinout import TABLE_HEAD, allot
from auricle.boards.platforms import Board, find_board
from auricle.boards.tops import top_for
from auricle.firmware import hub_program
from auricle.flow.cache import cached
from auricle.flow.dead_time import has_dead_time
from auricle.flow.generated_files import write_generated
from auricle.flow.ice40 import recipe
from auricle.flow.output_files import write_files
from auricle.flow.routed_gaps import gaps_ns
from auricle.flow.tools import YOSYS_VERSION, wasm_tool, yosys
from auricle.flow.verilog import Design
from auricle.recordings.errors import reading_errors
from auricle.spec import ppg_core as ppg
from auricle.spec.cores import HUB, find_core
from auricle.spec.engine.image import check_image
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.ppg_core.pins import LEAST_DEAD_TIME_NS

_CELLS = {"ice40": "ICESTORM_LC", "ecp5": "TRELLIS_COMB"}
_DEAD_TIME_PAIRS = {"ice40": 3, "ecp5": 16}  # An ECP5's LUT is about five times as fast.
_REPORTS = ["--report", "report.json", "--sdf", "top.sdf", "--timing-allow-fail"]


class Placed(NamedTuple):
    """Logic cells used by the whole bitstream and available, and each clock's greatest rate.

    ``dead_time_ns`` is the least gap between two of the PPG core's switches, if it has any.
    """

    bitstream: Path
    cells: int
    available: int
    fmax_hz: float
    sck_hz: float
    pins: str
    dead_time_ns: float | None = None


def place(core: str, build: str, board: str) -> Placed:
    """Raises :class:`DeviceError` unless the core could run twice as fast as it will, and its
    switches break before they make."""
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
    if has_switches := has_dead_time(top.design.verilog):
        pairs = f"{core.upper()}_DEAD_TIME_PAIRS={_DEAD_TIME_PAIRS[family]}"
        script = f"verilog_defines -D{pairs}; {script}"

    def run(folder: Path) -> None:
        logging.getLogger("auricle").info("Placing %s (%s) for %s.", core, build, board)
        write_files(folder, plan.files)  # Its own `extract` moves every thread to that folder.
        yosys(script, folder)
        # The plan's own script would need the tools on PATH, and a programmer.
        for command in json.loads(plan.files["build_top.json"])["commands"][1:]:
            tool, *arguments = command
            extra = _REPORTS * tool.startswith("nextpnr")
            wasm_tool(f"yowasp_nextpnr_{family}", tool, [*arguments, *extra], folder)

    tools = [YOSYS_VERSION, version(f"yowasp-nextpnr-{family}")]
    folder = cached("bitstream", [*tools, script, *_REPORTS, plan.digest().hex()], run)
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
    gap_ns = _dead_time_ns(top.design, target, folder) if has_switches else None
    used, available = cells["used"], cells["available"]
    return Placed(image, used, available, rates["core"], rates["sck"], table, gap_ns)


def _dead_time_ns(design: Design, board: Board, folder: Path) -> float:
    pads = {name: f"pad_core_{name}_0__io" for name in allot(board, design)}
    gaps = gaps_ns((folder / "top.sdf").read_text(), pads)
    (opens, closes), gap_ns = min(gaps.items(), key=lambda item: item[1])
    if gap_ns < LEAST_DEAD_TIME_NS:
        raise DeviceError(
            f"{design.name}: as routed, {closes} may close less than {LEAST_DEAD_TIME_NS:g} ns "
            f"after {opens} opens; the dead time needs more inverters"
        )
    return gap_ns


def _clock(net: str) -> str:
    """Synthesis may rename SCK after any logic beside it, so it is the one that is neither."""
    name = net.removesuffix("_$glb_clk")
    if re.search("core_+clk$", name):
        return "core"
    return "board" if re.search(r"\bclk$", name) else "sck"


def _read_image(path: Path) -> bytes:
    with reading_errors(path):
        return check_image(path.read_bytes(), str(path))


def bitstream(
    core: str,
    *,
    board: str,
    out: str | os.PathLike[str],
    build: str | None = None,
    program: str | os.PathLike[str] | None = None,
) -> list[Path]:
    """Write the bitstream and its table of pins, as ``auricle bitstream`` does."""
    build = find_core(core).find_build(build)
    has_flash = core == HUB.name and find_board(board).program_in_flash
    if program is not None and not has_flash:
        raise InputError("--program is for the hub on the iCEBreaker; leave it out")
    own = None if program is None else _read_image(Path(program))
    placed, stem = place(core, build, board), f"{core}-{build}-{board}"
    bits = placed.bitstream.read_bytes()
    bits = flash_file(bits, own or hub_program().image()) if has_flash else bits
    files: dict[str, str | bytes] = {
        stem + placed.bitstream.suffix: bits,
        f"{stem}.pins.md": placed.pins,
    }
    return write_generated(Path(out), f"{stem}.bitstream", files, mark=TABLE_HEAD)
