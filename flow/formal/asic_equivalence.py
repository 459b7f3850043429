"""Proof that a core's Verilog for a chip behaves like that for an FPGA.

Each flip-flop is paired with its twin by name. Then, whatever they hold and whatever the clocks,
resets and inputs are, both sides must give the same outputs and leave each pair equal.
"""

import inspect
import json
import re
import sys
from collections import Counter
from itertools import count, product
from pathlib import Path
from typing import Any

from auricle.flow.asic import draft
from auricle.flow.dead_time import without_delay
from auricle.flow.formal import abc
from auricle.flow.formal.equivalence import Equivalence
from auricle.flow.tools import yosys
from auricle.flow.verilog import Design

# These stand in for the two swappable modules, on both sides. In ABC's model a clock is high for
# one step at each edge, so a gate needs no latch. What a RAM takes is compared, and what it gives
# is free.
_STAND_INS = """
module {name}_clock_gate(input clk, enable, test_enable, output gated_clk);
  assign gated_clk = clk & (enable | test_enable);
endmodule
module {name}_ram #(parameter WIDTH = 1, DEPTH = 1, ADDRESS_BITS = 1, ONE_PORT = 0) (
  input w_clk, w_en, r_clk, r_en, input [ADDRESS_BITS-1:0] w_addr, r_addr,
  input [WIDTH-1:0] w_data, output [WIDTH-1:0] r_data
);
  (* keep *) wire [2*ADDRESS_BITS+WIDTH+33:0] ram_takes =
    {{DEPTH[31:0], w_clk & w_en, w_addr, w_data, r_clk & r_en, r_addr}};
  (* keep *) wire [WIDTH-1:0] ram_gives;
  assign r_data = ram_gives;
endmodule
"""
_AS_RAM = """
(* techmap_celltype = "$mem_v2" *)
module as_ram(RD_CLK, RD_EN, RD_ARST, RD_SRST, RD_ADDR, RD_DATA, WR_CLK, WR_EN, WR_ADDR, WR_DATA);
  parameter MEMID = "", SIZE = 1, OFFSET = 0, ABITS = 1, WIDTH = 1, INIT = 0, RD_PORTS = 1,
    RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_TRANSPARENCY_MASK = 0, RD_COLLISION_X_MASK = 0,
    RD_WIDE_CONTINUATION = 0, RD_CE_OVER_SRST = 0, RD_ARST_VALUE = 0, RD_SRST_VALUE = 0,
    RD_INIT_VALUE = 0, WR_PORTS = 1, WR_CLK_ENABLE = 0, WR_CLK_POLARITY = 0, WR_PRIORITY_MASK = 0,
    WR_WIDE_CONTINUATION = 0;
  input RD_CLK, RD_EN, RD_ARST, RD_SRST, WR_CLK;
  input [ABITS-1:0] RD_ADDR, WR_ADDR;
  input [WIDTH-1:0] WR_EN, WR_DATA;
  output [WIDTH-1:0] RD_DATA;
  wire _TECHMAP_FAIL_ = !RD_CLK_POLARITY || !WR_CLK_POLARITY || RD_TRANSPARENCY_MASK;
  {name}_ram #(.WIDTH(WIDTH), .DEPTH(SIZE), .ADDRESS_BITS(ABITS)) _TECHMAP_REPLACE_(
    .w_clk(WR_CLK), .w_en(|WR_EN), .w_addr(WR_ADDR), .w_data(WR_DATA),
    .r_clk(RD_CLK), .r_en(RD_EN), .r_addr(RD_ADDR), .r_data(RD_DATA));
endmodule
"""
# A flip-flop without its storage. Its reset needs no clock, which may be shut off.
_OPENED = "".join(
    f"module opened_{edge}{reset}(input C, D, R, held, output Q, next); "
    f"assign Q = {f'R ? {reset[1]} : ' if reset else ''}held; "
    f"assign next = {test}C{' && !R' * bool(reset)} ? D : Q; endmodule\n"
    for (edge, test), reset in product((("P", ""), ("N", "!")), ("", "P0", "P1"))
)
_READING = (
    "read_verilog -D {macro}_OWN_CLOCK_GATE -D {macro}_OWN_RAM {side}.v stand_ins.v; "
    "hierarchy -top {name}; proc -norom; setattr -unset init w:*; "
    "setattr -unset keep_hierarchy t:*; flatten -noscopeinfo; {rams}"
    "expose w:*.ram_takes; expose -input w:*.ram_gives; opt_expr -mux_undef; memory_map; "
    "opt_clean; dffunmap; simplemap t:$dff t:$adff; write_json {side}.json"
)
_FINDING_RAMS = (
    "opt -mux_undef -nosdff; memory_dff; memory_collect; "
    "techmap -map as_ram.v r:WR_PORTS=1 r:RD_CLK_ENABLE=1'b1 %i; read_verilog stand_ins.v; "
    "hierarchy -top {name}; flatten -noscopeinfo; "
)
_FLIP_FLOP = re.compile(r"\$_DFF_(\w+)_")

_Module = dict[str, Any]


def check(for_fpga: Design, for_asic: Design) -> Equivalence:
    """The ROMs are part of the proof. The two swappable modules have checks of their own."""
    name = for_fpga.name
    files = {
        "fpga.v": without_delay(for_fpga.verilog),
        "asic.v": without_delay(for_asic.verilog),
        "stand_ins.v": _STAND_INS.format(name=name),
        "as_ram.v": _AS_RAM.format(name=name),
        "opened.v": _OPENED,
    }

    def prove(folder: Path) -> list[str]:
        for file, text in files.items():
            (folder / file).write_text(text)
        sides = {}
        for side, rams in (("fpga", _FINDING_RAMS.format(name=name)), ("asic", "")):
            yosys(_READING.format(name=name, macro=name.upper(), side=side, rams=rams), folder)
            sides[side] = json.loads((folder / f"{side}.json").read_text())["modules"][name]
        _open_flip_flops(*sides.values())
        for side, module in sides.items():
            (folder / f"{side}.json").write_text(json.dumps({"modules": {"top": module}}))
            reading = f"read_json {side}.json; read_verilog opened.v; hierarchy -top top; flatten"
            abc.to_aiger(folder, reading, f"-symbols {side}.aig")
        cut = (port.rpartition(".")[0] for port in module["ports"] if port.endswith(".ram_gives"))
        comparing = "miter -m fpga.aig asic.aig; &get; &fraig -x -C 300; &put"
        return [abc.verdict(folder, "miter", comparing), *sorted(cut)]

    method = map(inspect.getsource, (sys.modules[__name__], draft))
    verdict, *cut = abc.remembered("asic-equiv", [*method, *files.values()], prove)
    return Equivalence(verdict.replace("reached", "different"), tuple(cut))


def _open_flip_flops(first: _Module, second: _Module) -> None:
    """What they hold becomes the input ``held``, and what they will hold the output ``next``.

    Twins share a bit of each. One that has no twin may hold anything, so a wrong pairing can make
    the proof fail, but never pass.
    """
    twins = _twins(first, second)
    width = sum(len(_flip_flops(module)) for module in (first, second))
    free = count(len(twins))
    for module, paired in ((first, twins.keys()), (second, twins.values())):
        start = draft.first_unused_net(module)
        held, coming = (range(start + n * width, start + (n + 1) * width) for n in (0, 1))
        places = {name: place for place, name in enumerate(paired)}
        for name, cell in _flip_flops(module).items():
            place = places[name] if name in places else next(free)
            cell["type"] = _FLIP_FLOP.sub(r"opened_\1", cell["type"])
            cell["connections"] |= {"held": [held[place]], "next": [coming[place]]}
        module["ports"] |= {
            "flip_flops.held": {"direction": "input", "bits": list(held)},
            "flip_flops.next": {"direction": "output", "bits": list(coming[: len(twins)])},
        }


def _twins(first: _Module, second: _Module) -> dict[str, str]:
    """The pairs of cells that share the most names. One that Yosys made up counts for less."""
    ours, theirs = _flip_flops_by_name(first), _flip_flops_by_name(second)
    likeness = Counter[tuple[str, str]]()
    for bit in sorted(ours.keys() & theirs.keys()):
        likeness[ours[bit], theirs[bit]] += 1 if draft.MADE_UP.search(bit[0]) else 2
    twins: dict[str, str] = {}
    for (one, other), _ in likeness.most_common():
        if one not in twins and other not in twins.values():
            twins[one] = other
    return twins


def _flip_flops(module: _Module) -> dict[str, Any]:
    return {name: cell for name, cell in module["cells"].items() if _FLIP_FLOP.match(cell["type"])}


def _flip_flops_by_name(module: _Module) -> dict[tuple[str, int], str]:
    """For each name of a bit that a flip-flop drives, that cell's own name."""
    drivers = {cell["connections"]["Q"][0]: name for name, cell in _flip_flops(module).items()}
    return {
        (name, place): drivers[bit]
        for name, net in module["netnames"].items()
        for place, bit in enumerate(net["bits"])
        if bit in drivers and not net["hide_name"]
    }
