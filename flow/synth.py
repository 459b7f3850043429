"""Synthesis for iCE40."""

import json
from pathlib import Path
from typing import NamedTuple

from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.flow.verilog import Design


class Area(NamedTuple):
    lut4: int
    flip_flops: int
    ram_blocks: int
    dsp_blocks: int


def ice40_area(design: Design) -> Area:
    """The cells that a plain ``synth_ice40`` makes of the exported Verilog."""
    script = f"read_verilog design.v; synth_ice40 -top {design.name}; tee -o stat.json stat -json"

    def build(folder: Path) -> None:
        (folder / "design.v").write_text(design.verilog)
        yosys(script, folder)

    folder = cached("ice40", [YOSYS_VERSION, script, design.verilog], build)
    cells = json.loads((folder / "stat.json").read_text())["design"]["num_cells_by_type"]
    return Area(
        *(
            sum(count for cell, count in cells.items() if cell.startswith(kind))
            for kind in ("SB_LUT4", "SB_DFF", "SB_RAM", "SB_MAC16")
        )
    )
