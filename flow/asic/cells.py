"""Mapping a design to a library's standard cells."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import CONSTANTS, Cell, Netlist
from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.flow.verilog import Design
from auricle.spec.errors import InputError

_REGISTER = re.compile(r"(.*?)(\[\d+\])?\$held")
_MAPPING = (
    "rename -wire -suffix $held t:$_*DFF* t:$_DLATCH*; dfflibmap -liberty cells.lib; "
    "techmap -map latches.v; abc -liberty cells.lib; setundef -undriven -zero; opt_clean -purge; "
    "write_json netlist.json"
)


def map_to_cells(design: Design, library: Library, only: Collection[str] | None = None) -> Netlist:
    """With ``only``, no other cells than those are used.

    Each module is mapped once and alone, however many instances it has. That keeps a large RAM
    quick, and keeps logic out of the clock gates.
    """
    if unknown := sorted(set(only or ()) - library.cells.keys()):
        raise InputError(f"the library has no cell {unknown[0]!r}; name only cells that it has")
    usable = [cell for cell in library.usable() if only is None or cell in only]
    files = {
        "cells.lib": library.text_with(usable),
        "design.v": design.verilog,
        "latches.v": _latches(library, usable),
    }
    script = (
        "read_liberty -lib cells.lib; read_verilog design.v; "
        f"synth -top {design.name} -noabc; {_MAPPING}"
    )
    modules = json.loads(_made(script, files, "netlist.json"))["modules"]
    return _Flattener(modules, library).netlist(design.name)


def cell_models(netlist: Netlist) -> str:
    """Verilog with no delays for each of its kinds of cell, from the library's functions."""
    script = "read_liberty cells.lib; write_verilog -noattr models.v"
    return _made(script, {"cells.lib": netlist.library.text_with(netlist.kinds)}, "models.v")


def _made(script: str, files: Mapping[str, str], result: str) -> str:
    def build(folder: Path) -> None:
        for file, text in files.items():
            (folder / file).write_text(text)
        yosys(script, folder)

    return (cached("cells", [YOSYS_VERSION, script, *files.values()], build) / result).read_text()


def _latches(library: Library, usable: Sequence[str]) -> str:
    """A map for Yosys, which has none from its latches to a library's.

    Each gets the smallest plain one that opens on the same level, or else on the other.
    """
    plain: dict[bool, str] = {}
    for cell in sorted(usable, key=library.area):
        latch, outputs = library.storage(cell), library.pins(cell, "output")
        if not latch or latch.kind != "latch" or len(outputs) != 1:
            continue
        (output,) = outputs.values()
        enable, data = (latch.values.get(key, "") for key in ("enable", "data_in"))
        pin, state = enable.strip("()!' "), latch.name.split(",")[0].strip('" ')
        if library.pins(cell, "input").keys() == {pin, data} and output.values["function"] == state:
            instance = f"{cell} _TECHMAP_REPLACE_(.{pin}({{}}), .{data}(D), .{output.name}(Q));"
            plain.setdefault(not re.search("[!']", enable), instance)
    modules = []
    for high, letter in ((True, "P"), (False, "N")):
        if high in plain:
            body = plain[high].format("E")
        elif plain:
            body = "wire off; \\$_NOT_ turn(.A(E), .Y(off)); " + plain[not high].format("off")
        else:
            body = "wire _TECHMAP_FAIL_ = 1;"
        modules += [f"module \\$_DLATCH_{letter}_ (input E, D, output Q); {body} endmodule\n"]
    return "".join(modules)


class _Flattener:
    """Copies the cells of each instance. Nets that a module wires together are joined last."""

    def __init__(self, modules: Mapping[str, Any], library: Library) -> None:
        self._modules, self._library = modules, library
        self._cells: list[tuple[Cell, dict[str, int]]] = []
        self._fresh = count(CONSTANTS)
        self._joined: dict[int, int] = {}

    def netlist(self, top: str) -> Netlist:
        ports = self._modules[top]["ports"]
        nets = {name: [next(self._fresh) for _ in port["bits"]] for name, port in ports.items()}
        self._copy(top, "", nets)
        numbers = {constant: constant for constant in range(CONSTANTS)}

        def number(net: int) -> int:
            return numbers.setdefault(self._root(net), len(numbers))

        inputs, outputs = (
            {n: list(map(number, nets[n])) for n, port in ports.items() if port["direction"] == way}
            for way in ("input", "output")
        )
        for _, pins in self._cells:
            pins.update({pin: number(net) for pin, net in pins.items()})
        return Netlist(
            name=top,
            inputs=inputs,
            outputs=outputs,
            cells=[cell for cell, _ in self._cells],
            nets=len(numbers),
            library=self._library,
        )

    def _root(self, net: int) -> int:
        while net in self._joined:
            net = self._joined[net]
        return net

    def _copy(self, name: str, path: str, outside: Mapping[str, Sequence[int]]) -> None:
        module, nets = self._modules[name], dict[int | str, int]({"0": 0, "1": 1})
        for port, given in outside.items():
            for bit, net in zip(module["ports"][port]["bits"], given, strict=False):
                low, high = sorted(map(self._root, (net, nets.setdefault(bit, net))))
                if low != high:
                    self._joined[high] = low

        def net_of(bit: int | str) -> int:
            return nets[bit] if bit in nets else nets.setdefault(bit, next(self._fresh))

        source = module["attributes"].get("hdlname", name)
        for instance, cell in module["cells"].items():
            kind, wires = cell["type"], cell["connections"]
            if kind in self._library.cells:
                pins = {pin: net_of(bit) for pin, (bit,) in wires.items()}
                for unused in self._library.pins(kind, "output").keys() - pins.keys():
                    pins[unused] = next(self._fresh)
                held = _REGISTER.match(instance)
                self._cells += [(Cell(kind, pins, path, source, held[1] if held else ""), pins)]
            elif kind in self._modules:
                inner = {port: list(map(net_of, bits)) for port, bits in wires.items()}
                self._copy(kind, f"{path}.{instance}" if path else instance, inner)
            else:
                lacking = "plain latch" if "LATCH" in kind else f"cell for Yosys's {kind}"
                raise InputError(f"the library has no {lacking}; give another")
