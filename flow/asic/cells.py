"""Mapping a design to a library's standard cells."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from itertools import count
from typing import Any

from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import CONSTANTS, Cell, Netlist
from auricle.flow.dead_time import without_delay
from auricle.flow.tools import cached_yosys
from auricle.flow.verilog import Design
from auricle.spec.errors import InputError, ToolError

_REGISTER = re.compile(r"(.*?)(\[\d+\])?\$held")
_MAPPING = (
    "rename -wire -suffix $held t:$_*DFF* t:$_DLATCH*; dfflibmap -liberty cells.lib; "
    "abc -liberty cells.lib; setundef -undriven -zero; opt_clean -purge; write_json netlist.json"
)


def map_to_cells(design: Design, library: Library, only: Collection[str] | None = None) -> Netlist:
    """With ``only``, no other cells than those are used.

    Each module is mapped once and alone, however many instances it has. That keeps a large RAM
    quick, and keeps logic out of the clock gates. The dead time's cells are left out.
    """
    if unknown := sorted(set(only or ()) - library.cells.keys()):
        raise InputError(f"the library has no cell {unknown[0]!r}; name only cells that it has")
    usable = [cell for cell in library.usable() if only is None or cell in only]
    files = {"cells.lib": library.text_with(usable), "design.v": without_delay(design.verilog)}
    script = (
        "read_liberty -lib cells.lib; read_verilog design.v; "
        f"synth -top {design.name} -noabc; {_MAPPING}"
    )
    try:
        folder = cached_yosys("cells", script, files)
    except ToolError as error:
        if any(any(library.cells[cell].each("latch")) for cell in usable):
            raise
        raise InputError("the library has no latch to gate clocks with; give another") from error
    modules = json.loads((folder / "netlist.json").read_text())["modules"]
    return _Flattener(modules, library).netlist(design.name)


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
                raise InputError(f"the library has no cell for Yosys's {kind}; give another")
