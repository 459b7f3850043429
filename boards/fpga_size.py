"""Each core's size on iCE40 beside its budget, and its speed once placed on the iCEBreaker."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from auricle.boards.bitstreams import place
from auricle.flow.ice40 import BUDGETS, ULTRA_PLUS, Area, ice40_area
from auricle.flow.verilog import Design, core_design
from auricle.spec.cores import ECG_CONFIG, Core


class FpgaSize(NamedTuple):
    """The last two are None if the core was not placed."""

    core: str
    build: str
    budget: int
    area: Area
    placed_cells: int | None
    fmax_hz: float | None

    @property
    def within_budget(self) -> bool:
        return (
            self.area.lut4 <= self.budget
            and self.area.dsp_blocks <= ULTRA_PLUS.get(self.core, 0)
            and (self.core in ULTRA_PLUS or not self.area.spram_blocks)
        )


def size_jobs(
    builds: Sequence[tuple[Core[Any], str]], *, placing: bool
) -> list[Callable[[], FpgaSize]]:
    """One for each build. ``ecg_config`` has no SPI port for the bridge, so it is never placed."""
    return [
        partial(_size, core_design(core, build), build, placing and core is not ECG_CONFIG)
        for core, build in builds
    ]


def _size(design: Design, build: str, placing: bool) -> FpgaSize:
    area = ice40_area(design)
    placed = place(design.name, build, "icebreaker") if placing else None
    cells, fmax_hz = (placed.cells, placed.fmax_hz) if placed else (None, None)
    return FpgaSize(design.name, build, BUDGETS[design.name, build], area, cells, fmax_hz)
