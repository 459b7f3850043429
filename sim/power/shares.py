"""Where in a netlist the area and the power go."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from auricle.flow.asic.netlist import Netlist
from auricle.spec.arrays import Floats


class Share(NamedTuple):
    """A register, a clock gate, a ROM, a whole RAM, or the logic of a module that holds those."""

    part: str
    cells: int
    area: float
    switching_uw: float
    leakage_uw: float | None


def shares(netlist: Netlist, switching_w: Floats) -> list[Share]:
    """From each cell's power. Every cell is in one of them, and the busiest come first."""
    leakage_w = netlist.leakage_w()
    areas = np.zeros(len(netlist.cells))
    for kind, (places, _) in netlist.kinds.items():
        areas[places] = netlist.library.area(kind)
    found = (
        Share(
            part,
            len(each),
            float(areas[each].sum()),
            1e6 * float(switching_w[each].sum()),
            None if leakage_w is None else 1e6 * float(leakage_w[each].sum()),
        )
        for part, each in _parts(netlist).items()
    )
    return sorted(found, key=lambda share: -share.switching_uw)


def _parts(netlist: Netlist) -> dict[str, list[int]]:
    """The places of each part's cells."""
    rams = {f"{cell.path}." for cell in netlist.cells if cell.module.endswith("_ram")}
    parts = defaultdict(list)
    for place, (_, _, path, module, register) in enumerate(netlist.cells):
        if ram := next(filter(f"{path}.".startswith, rams), None):
            name = ram.removesuffix(".")
        elif module.endswith("_clock_gate") or "_rom_" in module:
            name = path
        else:
            name = ".".join(filter(None, (path, register or "(logic)")))
        parts[name].append(place)
    return parts
