import subprocess
from collections import Counter

import pytest

from auricle.flow.asic.cells import map_to_cells
from auricle.flow.asic.liberty import Library
from auricle.flow.tools import yosys
from auricle.flow.verilog import Design
from auricle.spec import AuricleError

NESTED = Design(
    "top",
    """module stage(input clk, d, output through, one, output reg [1:0] bits);
      always @(posedge clk) bits <= {bits[0], !d};
      assign {through, one} = {d, 1'b1};
    endmodule
    module top(input clk, d, output one, output [1:0] late, output reg held);
      wire through;
      wire [1:0] early;
      stage first(clk, d, through, one, early);
      stage first_too(.clk(clk), .d(early[1] ^ through), .bits(late));
      always @* if (!clk) held = d;
    endmodule
    """,
    (),
    (),
)
BENCH = """module bench;
  reg clk = 0, d = 0;
  wire [3:0] out;
  top top(.clk(clk), .d(d), .one(out[3]), .late(out[2:1]), .held(out[0]));
  initial repeat (99) begin #1 d = $random; #1 clk = 1; #1 d = !d; #1 $display(out); clk = 0; end
endmodule
"""


@pytest.fixture
def library(osu_liberty):
    return Library(osu_liberty)


def test_each_flip_flop_keeps_its_instance_and_its_name(library):
    netlist = map_to_cells(NESTED, library)
    assert Counter(cell[2:] for cell in netlist.cells if cell.register) == {
        ("first", "stage", "bits"): 2,
        ("first_too", "stage", "bits"): 2,
        ("", "top", "held"): 1,
    }
    assert {cell.path for cell in netlist.part("first").cells} == {"first"}


@pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
def test_the_netlist_does_what_the_design_does(library, simulator, tmp_path):
    def outputs(verilog):
        (tmp_path / "a.v").write_text(verilog + BENCH)
        subprocess.run(["iverilog", "-g2012", "a.v"], cwd=tmp_path, check=True)
        return subprocess.check_output(["vvp", "a.out"], cwd=tmp_path).split()[4:]

    netlist, expected = map_to_cells(NESTED, library), outputs(NESTED.verilog)
    assert len(set(expected)) == 8
    (tmp_path / "cells.lib").write_text(library.text_with(netlist.kinds))
    yosys("read_liberty cells.lib; write_verilog -noattr models.v", tmp_path)
    assert outputs(netlist.verilog + (tmp_path / "models.v").read_text()) == expected


def test_only_the_cells_that_are_allowed_are_used(library):
    logic = {"BUFX2", "INVX1", "NAND2X1", "NOR2X1", "DFFPOSX1"}
    assert map_to_cells(NESTED, library).kinds.keys() - logic != {"LATCH"}
    assert map_to_cells(NESTED, library, {*logic, "LATCH"}).kinds.keys() - logic == {"LATCH"}
    with pytest.raises(AuricleError, match="no latch"):
        map_to_cells(NESTED, library, logic)
    with pytest.raises(AuricleError, match="no cell 'NAND9'"):
        map_to_cells(NESTED, library, ["NAND9"])
