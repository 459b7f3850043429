"""A core in a library's standard cells, with or without clock gates, and its energy."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from auricle.flow.asic import gating
from auricle.flow.asic.liberty import Library
from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.flow.verilog import Design

Cell = dict[str, Any]


@dataclass(frozen=True)
class Netlist:
    """``verilog`` holds the cells' models too. Net ``i`` is called ``n<i>`` in it.

    ``spi`` lists those of the cells that are the SPI target's flip-flops. Its logic is merged with
    the register bank's, and cannot be told from it.
    """

    verilog: str
    cells: list[Cell]
    library: Library
    spi: Sequence[Cell] = ()

    @property
    def area(self) -> float:
        return sum(self.library.area(cell["type"]) for cell in self.cells)

    def leakage_w(self, cells: Sequence[Cell] | None = None) -> float | None:
        """Of these cells, or of all, at the library's supply. None if it lacks a figure."""
        total_w = 0.0
        for kind, count in Counter(cell["type"] for cell in self._or_all(cells)).items():
            if (each_w := self.library.leakage_w(kind)) is None:
                return None
            total_w += count * each_w
        return total_w

    def energy_pj(self, toggles: Mapping[int, int], cells: Sequence[Cell] | None = None) -> float:
        """Within these cells, or all, and in charging their input pins, at the library's supply."""
        library, load_pf = self.library, defaultdict[int, float](float)
        for kind, name, net in _pins(self.cells):
            load_pf[net] += sum(library.pin(kind, name).numbers("capacitance"))
        total_pj = 0.0
        for (kind, name, net), count in Counter(_pins(self._or_all(cells))).items():
            if toggles.get(net):
                pin = library.pin(kind, name)
                charging_pj = sum(pin.numbers("capacitance")) * library.supply_v**2 / 2
                inside_pj = library.toggle_pj(pin, load_pf[net])
                total_pj += count * toggles[net] * (inside_pj + charging_pj)
        return total_pj

    def _or_all(self, cells: Sequence[Cell] | None) -> Sequence[Cell]:
        return self.cells if cells is None else cells


def _pins(cells: Sequence[Cell]) -> Iterator[tuple[str, str, int]]:
    """Each pin's kind of cell, name and net."""
    return ((c["type"], name, net) for c in cells for name, (net,) in c["connections"].items())


def map_to_cells(design: Design, library: Library, *, gated: bool) -> Netlist:
    """Memories become flip-flops."""
    files = {"cells.lib": library.text, "design.v": design.verilog}
    synthesis = f"read_verilog design.v; synth -flatten -top {design.name}"
    if gated:
        files |= gating.sources(design.verilog, library)
        synthesis = gating.synthesis(design.name)
    script = (
        "read_liberty -ignore_miss_func cells.lib; write_verilog -noattr models.v; design -reset; "
        f"read_liberty -lib cells.lib; {synthesis}; techmap; opt_merge; "
        "dfflibmap -liberty cells.lib; abc -liberty cells.lib; setundef -zero; opt_clean -purge; "
        "write_json netlist.json"
    )

    def build(folder: Path) -> None:
        for file, text in files.items():
            (folder / file).write_text(text)
        yosys(script, folder)

    folder = cached("cells", [YOSYS_VERSION, script, *files.values()], build)
    top = json.loads((folder / "netlist.json").read_text())["modules"][design.name]
    cells = [cell for cell in top["cells"].values() if cell["type"] in library.cells]
    models = (folder / "models.v").read_text().replace(");\n", "); /*verilator coverage_off*/\n")
    verilog = _structural(design.name, top["ports"], cells) + models
    return Netlist(verilog, cells, library, _spi_flip_flops(top["netnames"], cells, library))


def _spi_flip_flops(nets: dict[str, Any], cells: list[Cell], library: Library) -> list[Cell]:
    """Flattening leaves the path of its instance in each register's name."""
    bits = {bit for name, net in nets.items() if ".spi." in f".{name}" for bit in net["bits"]}
    outputs = {kind: library.flip_flop_outputs(kind) for kind in library.cells}
    return [
        cell
        for cell in cells
        if any(net in bits and pin in outputs[kind] for kind, pin, net in _pins([cell]))
    ]


def _structural(name: str, ports: dict[str, Any], cells: list[Cell]) -> str:
    def net(bit: int | str) -> str:
        return f"n{bit}" if isinstance(bit, int) else f"1'b{bit}"

    ends = [
        *(p["bits"] for p in ports.values()),
        *(b for c in cells for b in c["connections"].values()),
    ]
    heads = (f"{p['direction']} [{len(p['bits']) - 1}:0] {port}" for port, p in ports.items())
    lines = [f"module {name}({', '.join(heads)});"]
    lines += (f"wire n{bit};" for bit in sorted({b for e in ends for b in e if isinstance(b, int)}))
    for port, each in ports.items():
        bits = f"{{{', '.join(map(net, reversed(each['bits'])))}}}"
        lines += [
            f"assign {bits} = {port};"
            if each["direction"] == "input"
            else f"assign {port} = {bits};"
        ]
    for index, cell in enumerate(cells):
        pins = (f".{pin}({net(bit)})" for pin, (bit,) in cell["connections"].items())
        lines += [f"{cell['type']} c{index}({', '.join(pins)});"]
    return "\n".join([*lines, "endmodule\n"])
