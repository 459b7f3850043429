"""The PTT processor's ASIC export as a whole project for a Tiny Tapeout shuttle on sky130."""

import json
from importlib.metadata import distributions
from typing import NamedTuple

from auricle.flow.export import descriptions
from auricle.flow.export.choice import Choice
from auricle.flow.export.rendering import render
from auricle.flow.export.tinytapeout_vectors import vectors
from auricle.flow.verilog import LINT_WAIVERS
from auricle.spec.buses import SPI, find_bus
from auricle.spec.cores import ECG_CONFIG, PTT_PROCESSOR, find_core
from auricle.spec.errors import InputError

TARGET = "tinytapeout"
PINS = {
    **{"uio[0]": "cs_n", "uio[1]": "copi", "uio[2]": "cipo", "uio[3]": "sck"},
    **{"uo[0]": "data_ready", "uo[1]": "r_wave"},
}
"""SPI lies where Tiny Tapeout recommends, which is where a Pmod has it."""

_PREFIX = "tt_um_"
_SHUTTLE = "ttsky26c"
_PERIOD_NS = 125

_WIDTHS_UM = {1: 161.0, 2: 334.88, 3: 508.76, 4: 682.64, 5: 856.52, 6: 1030.4, 8: 1378.16}
_HEIGHTS_UM = {1: 111.52, 2: 225.76, 4: 511.36}
_COLUMNS_BY_ROWS = {1: (1,), 2: (1, 2, 3, 4, 6, 8), 4: (3, 4, 5, 6, 8)}
# Their flow fills 60% of a block, and its cells are a sixth larger than the library's smallest.
_MOST_FILL = 0.5
# Measured on sky130's smallest cells: all but the RAMs, and a bit of RAM with its share of logic.
_LOGIC_UM2 = {"published": 16_900, "extended": 50_700}
_RAM_BIT_UM2 = 30


class Block(NamedTuple):
    """A size that a project can have."""

    um2: float
    columns: int
    rows: int

    @property
    def tiles(self) -> str:
        return f"{self.columns}x{self.rows}"


_BLOCKS = sorted(
    Block(_WIDTHS_UM[columns] * _HEIGHTS_UM[rows], columns, rows)
    for rows, each in _COLUMNS_BY_ROWS.items()
    for columns in each
)


def inner_name(core: str, name: str | None, bus: str) -> str | None:
    """What the core is called within the project. Refuses whatever cannot become one."""
    if find_core(core, ECG_CONFIG) is not PTT_PROCESSOR:
        raise InputError(
            f"only {PTT_PROCESSOR.name} has a Tiny Tapeout project; give --target asic for {core}"
        )
    if find_bus(bus) is not SPI:
        raise InputError(f"Tiny Tapeout has too few pins for {bus}; leave out --bus")
    inner = name and name.removeprefix(_PREFIX)
    if inner == "tb":
        raise InputError("'tb' names the project's test bench; give another name")
    return inner


def cell_area_um2(choice: Choice) -> int:
    """Needs no Liberty file. It is within 5% of the area that synthesis gives."""
    return _LOGIC_UM2[choice.build] + _RAM_BIT_UM2 * choice.design.ram_bits


def block_for(cells_um2: float) -> Block:
    """The smallest that leaves room for wires and for clock trees."""
    for block in _BLOCKS:
        if cells_um2 <= _MOST_FILL * block.um2:
            return block
    raise InputError(
        f"{cells_um2 / 1e6:.2f} mm2 of cells do not fit Tiny Tapeout's largest block, "
        f"{_BLOCKS[-1].tiles} tiles; set fewer window_words, taps, adc_bits or fifo_entries"
    )


def project(choice: Choice) -> dict[str, str]:
    """Each file's text, by its path within the project."""
    name, top, cells_um2 = choice.name, _PREFIX + choice.name, cell_area_um2(choice)
    sources = [f"{top}.v", f"{name}.v", f"{name}_sky130.v"]
    facts = {
        "top": top,
        "sources": sources,
        "pins": PINS,
        "block": block_for(cells_um2),
        "cells_um2": cells_um2,
        "period_ns": _PERIOD_NS,
        "shuttle": _SHUTTLE,
        "manual": descriptions.register_manual(choice.core),
        "vectors": (checked := vectors(choice.params)),
    }
    templates = {
        "info.yaml": "info.yaml",
        "README.md": "readme.md",
        ".gitignore": "gitignore",
        **{f".github/workflows/{job}.yaml": f"{job}.yaml" for job in ("gds", "docs", "test")},
        "docs/info.md": "data_sheet.md",
        f"src/{sources[0]}": "top.v",
        f"src/{sources[2]}": "sky130.v",
        f"src/{name}.sdc": "constraints.sdc",
        **{f"test/{file}": file for file in ("Makefile", "tb.v", "test.py", "requirements.txt")},
    }
    files = {path: render(f"{TARGET}.{each}", choice, **facts) for path, each in templates.items()}
    fields = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in checked.items())
    files |= {
        f"src/{sources[1]}": render("module.v", choice, waivers=LINT_WAIVERS),
        "src/config.json": json.dumps(_flow_settings(name), indent=2) + "\n",
        "test/vectors.json": "{\n" + ",\n".join(fields) + "\n}\n",
        "LICENSE": _licence(),
    }
    return dict(sorted(files.items()))


def _licence() -> str:
    """A checkout's ``.egg-info`` may be found before the installed package, and lacks it."""
    texts = (each.read_text("licenses/LICENSE") for each in distributions(name="auricle-hdl"))
    return next(filter(None, texts), "")


def _flow_settings(name: str) -> dict[str, object]:
    """For LibreLane. Those after the constraints have the values that a shuttle requires."""
    return {
        "VERILOG_DEFINES": [f"{name.upper()}_OWN_CLOCK_GATE"],
        "CLOCK_PORT": "clk",
        "CLOCK_PERIOD": _PERIOD_NS,
        **dict.fromkeys(("PNR_SDC_FILE", "SIGNOFF_SDC_FILE"), f"dir::{name}.sdc"),
        "PL_TARGET_DENSITY_PCT": 60,
        "PL_RESIZER_HOLD_SLACK_MARGIN": 0.1,
        "GRT_RESIZER_HOLD_SLACK_MARGIN": 0.05,
        "FP_SIZING": "absolute",
        "FP_PDN_VPITCH": 38.87,
        **dict.fromkeys(("FP_IO_HLENGTH", "FP_IO_VLENGTH"), 2),
        **dict.fromkeys(("TOP_MARGIN_MULT", "BOTTOM_MARGIN_MULT"), 1),
        **dict.fromkeys(("LEFT_MARGIN_MULT", "RIGHT_MARGIN_MULT"), 6),
        **dict.fromkeys(("RUN_LINTER", "LINTER_INCLUDE_PDK_MODELS", "RUN_CTS"), 1),
        **dict.fromkeys(("GRT_ALLOW_CONGESTION", "MAGIC_WRITE_LEF_PINONLY"), 1),
        **dict.fromkeys(("RUN_KLAYOUT_XOR", "RUN_KLAYOUT_DRC", "MAGIC_DEF_LABELS"), 0),
        **dict.fromkeys(("DESIGN_REPAIR_BUFFER_OUTPUT_PORTS", "FP_PDN_MULTILAYER"), 0),
    }
