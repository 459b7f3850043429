"""A core in a library's standard cells, with or without clock gates, and its energy."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from auricle.flow.asic import gating
from auricle.flow.asic.liberty import Library
from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.flow.verilog import Design


@dataclass(frozen=True)
class Netlist:
    """``verilog`` holds the cells' models too. Net ``i`` is called ``n<i>`` in it."""

    verilog: str
    cells: list[dict[str, Any]]
    library: Library

    @property
    def area(self) -> float:
        return sum(self.library.area(cell["type"]) for cell in self.cells)

    def energy_pj(self, toggles: Mapping[int, int]) -> float:
        """The cells' own, and that of charging their input pins, at the library's supply."""
        library, load_pf = self.library, dict[int, float]()
        pins = Counter(
            (c["type"], name, net) for c in self.cells for name, (net,) in c["connections"].items()
        )
        for (kind, name, net), count in pins.items():
            load_pf[net] = load_pf.get(net, 0) + count * sum(
                library.pin(kind, name).numbers("capacitance")
            )
        inside = sum(
            count * toggles[net] * library.toggle_pj(library.pin(kind, name), load_pf[net])
            for (kind, name, net), count in pins.items()
            if toggles.get(net)
        )
        return (
            inside
            + sum(toggles.get(n, 0) * pf for n, pf in load_pf.items()) * library.supply_v**2 / 2
        )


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
    return Netlist(_structural(design.name, top["ports"], cells) + models, cells, library)


def _structural(name: str, ports: dict[str, Any], cells: list[dict[str, Any]]) -> str:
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
