"""Gating a core's clocks on its way to standard cells. The exported Verilog has no gates.

Any flip-flops that share an enable get a latch and an AND on their clock. Three things add to that:

- A register with no enable is given one, which is that its value is about to change.
- A memory has one gate before those of its words, whose latches would else feel every clock.
- A memory's data is 0 except while it is written, since every word would else feel each change.
"""

import re

from auricle.flow.asic.liberty import Library

_LEAST_SHARING = 3  # Fewer flip-flops save less than their gate takes,
_LEAST_COMPARED = 6  # and narrower registers, mostly counters, less than their comparison.
_WRITE = re.compile(
    r"always @\(posedge (?P<clock>.+)\) begin\n +if \((?P<enable>.+)\)\n +(?P<word>\w+\[.+\]) <= "
)
_PLAIN = "t:$dff t:$adff %u"
# What these are about to take changes at any time, and must not reach a clock.
_SYNCHRONISERS = "w:*stage0 %ci1:+[Q]"
_ON_CHANGE = f"""
(* techmap_celltype = "$dff $adff" *)
module on_change(CLK, ARST, D, Q);
  parameter WIDTH = 1, CLK_POLARITY = 1, ARST_POLARITY = 1, ARST_VALUE = 0, _TECHMAP_CELLTYPE_ = "";
  input CLK, ARST;
  input [WIDTH-1:0] D;
  output [WIDTH-1:0] Q;
  wire _TECHMAP_FAIL_ = WIDTH < {_LEAST_COMPARED} || !CLK_POLARITY;
  if (_TECHMAP_CELLTYPE_ == "$dff")
    \\$dffe #(.WIDTH(WIDTH), .CLK_POLARITY(1), .EN_POLARITY(1))
      _TECHMAP_REPLACE_(.CLK(CLK), .EN(D != Q), .D(D), .Q(Q));
  else
    \\$adffe #(.WIDTH(WIDTH), .CLK_POLARITY(1), .EN_POLARITY(1), .ARST_POLARITY(ARST_POLARITY),
      .ARST_VALUE(ARST_VALUE)) _TECHMAP_REPLACE_(.CLK(CLK), .ARST(ARST), .EN(D != Q), .D(D), .Q(Q));
endmodule
"""


def sources(verilog: str, library: Library) -> dict[str, str]:
    """The files that ``synthesis`` reads."""
    name, enable, data, output = library.latch()
    gate = (
        f"module gate(input clk, en, output gclk); wire held; {name} latch(.{enable}(~clk), "
        f".{data}(en), .{output}(held)); assign gclk = clk & held; endmodule"
    )
    return {"design.v": _WRITE.sub(_gated, verilog), "gate.v": gate, "on_change.v": _ON_CHANGE}


def _gated(write: re.Match[str]) -> str:
    clock, enable = f"write_clk_{write.start()}", write["enable"]
    return (
        f"wire {clock}; gate {clock}_gate({write['clock']}, {enable}, {clock});\n"
        f"always @(posedge {clock}) begin if ({enable}) {write['word']} <= {{64{{{enable}}}}} & "
    )


def synthesis(top: str) -> str:
    """Yosys's commands, as far as generic gates."""
    return (
        f"read_verilog design.v gate.v; synth -flatten -top {top} -run :fine; opt -fast -full; "
        "memory_map; opt -full; dffunmap t:$sdff t:$sdffe; "
        f"techmap -map on_change.v {_PLAIN} {_SYNCHRONISERS} %d; synth -top {top} -run fine:; "
        f"clockgate -pos gate en:clk:gclk -min_net_size {_LEAST_SHARING}; techmap -map gate.v"
    )
