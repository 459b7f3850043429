"""From the Verilog for an FPGA to that for a chip, which behaves the same at its pins."""

import json
import re
from dataclasses import replace
from importlib.resources import files
from typing import Any

from auricle.flow.asic.clock_gates import add_clock_gates
from auricle.flow.asic.draft import REGISTER, Draft, number
from auricle.flow.asic.memories import replace_memories
from auricle.flow.dead_time import has_dead_time
from auricle.flow.tools import cached_yosys
from auricle.flow.verilog import Design

SUPPLY_DOMAINS = ("spi", "core")
"""The PTT processor's two instances, which stay modules of their own."""
_READING = (
    "read_verilog design.v; hierarchy -top {name}; proc -norom; setattr -unset init w:*; "
    f"setattr -set {REGISTER} 1 t:$dff t:$adff %u %co1:+[Q] w:* %i; "
    "{keeping} flatten -noscopeinfo; hierarchy -top {name}; "
    # Simplifying first would hide the enable of a flip-flop that enables itself.
    "opt_clean; opt_dff -nosdff; opt -mux_undef -nosdff; "
    # A memory that is read without a clock is no RAM, but a few registers.
    "memory_dff; memory_collect; memory_map r:RD_CLK_ENABLE=1'b0; setattr -unset init w:*; "
    "opt -mux_undef -nosdff; setundef -zero; write_json design.json"
)


def for_asic(design: Design) -> Design:
    """With no initial values, with gated clocks, and with modules for what a library provides."""
    name = design.name
    modules, roms, ram_bits = _flattened(design), [], 0
    delays = [swappable("dead_time", name)] * has_dead_time(design.verilog)
    for module in modules.values():
        draft = Draft(module)
        roms += replace_memories(draft, name)
        add_clock_gates(draft, name)
        draft.rename_nets()
        rams = (cell for cell in draft.cells.values() if cell["type"] == f"{name}_ram")
        ram_bits += sum(number(ram, "DEPTH") * number(ram, "WIDTH") for ram in rams)
    _tidy_ports(modules, name)
    # The constraints find a delay by its ports, which flattening would remove.
    kept = f'(* keep_hierarchy = "yes" *) {name}_dead_time '
    logic = re.sub(rf"(?<=\n  ){name}_dead_time ", kept, _written(modules))
    parts = [logic, *roms, *delays, swappable("clock_gate", name)]
    parts += [swappable("ram", name)] * bool(ram_bits)
    return replace(design, verilog="\n".join(parts), ram_bits=ram_bits)


def has_supply_domains(design: Design) -> bool:
    return all(f"module {design.name}_{domain}(" in design.verilog for domain in SUPPLY_DOMAINS)


def swappable(part: str, core: str) -> str:
    """The Verilog of a module that a user may replace, named for ``core``."""
    text = (files(__package__) / f"{part}.v").read_text()
    return re.sub("(core_)|CORE_", lambda p: f"{core if p[1] else core.upper()}_", text)


def _flattened(design: Design) -> dict[str, Any]:
    kept = " ".join(f"{design.name}_{domain}" for domain in SUPPLY_DOMAINS)
    keeping = f"setattr -mod -set keep_hierarchy 1 {kept};" * has_supply_domains(design)
    keeping += f" blackbox {design.name}_dead_time;" * has_dead_time(design.verilog)
    script = _READING.format(name=design.name, keeping=keeping)
    folder = cached_yosys("asic", script, {"design.v": design.verilog})
    modules: dict[str, Any] = json.loads((folder / "design.json").read_text())["modules"]
    return {name: each for name, each in modules.items() if "blackbox" not in each["attributes"]}


def _tidy_ports(modules: dict[str, Any], top: str) -> None:
    """Amaranth numbers an inner port if any signal nearby has the same name."""
    for cell in modules[top]["cells"].values():
        inner = modules.get(cell["type"], {"ports": {}})
        for port in list(inner["ports"]):
            if (plain := port.partition("$")[0]) and plain not in inner["netnames"]:
                for names in (inner["ports"], inner["netnames"], cell["connections"]):
                    names[plain] = names.pop(port)


def _written(modules: dict[str, Any]) -> str:
    script = "read_json design.json; write_verilog -noattr design.v"
    folder = cached_yosys("asic", script, {"design.json": json.dumps({"modules": modules})})
    return (folder / "design.v").read_text()
