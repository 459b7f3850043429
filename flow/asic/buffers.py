"""Trees of buffers on a netlist's heavily loaded nets, its clocks included."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from auricle.flow.asic.netlist import CONSTANTS, Cell, Netlist


def with_buffers(netlist: Netlist, buffer: str, most_pins: int) -> Netlist:
    """No net drives more than ``most_pins``. Nothing is done to balance a clock's branches.

    A buffer serves one of the top module's instances, and lies in it. The buffers come last.
    """
    library = netlist.library
    (into,), (out,) = (library.pins(buffer, way) for way in ("input", "output"))
    cells, pins = list(netlist.cells), [dict(cell.pins) for cell in netlist.cells]
    readers = defaultdict[int, list[tuple[int, str]]](list)
    for place, cell in enumerate(cells):
        for pin in library.pins(cell.kind, "input"):
            readers[cell.pins[pin]].append((place, pin))

    fresh = netlist.nets
    for net, loads in readers.items():
        while net >= CONSTANTS and len(loads) > most_pins:
            by_instance = defaultdict(list)
            for load in loads:
                by_instance[cells[load[0]].path.partition(".")[0]].append(load)
            if len(by_instance) > most_pins:
                by_instance = defaultdict(list, {"": loads})
            loads = []
            for path, own in by_instance.items():
                for share in np.array_split(range(len(own)), -(-len(own) // most_pins)):
                    for place, pin in (own[index] for index in share):
                        pins[place][pin] = fresh
                    loads.append((len(cells), into))
                    cells.append(Cell(buffer, {}, path))
                    pins.append({into: net, out: fresh})
                    fresh += 1
    wired = [cell._replace(pins=own) for cell, own in zip(cells, pins, strict=True)]
    return replace(netlist, cells=wired, nets=fresh)
