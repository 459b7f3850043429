import numpy as np
import pytest

from auricle.flow.asic.cells import Netlist, map_to_cells
from auricle.flow.asic.liberty import Library
from auricle.flow.verilog import Design
from auricle.spec import AuricleError

LIBERTY = """/* { */ library (tiny) {
  time_unit : "1ns"; voltage_unit : "1V"; capacitive_load_unit (1, pf); nom_voltage : 2;
  power_lut_template (t) {
    variable_1 : total_output_net_capacitance; variable_2 : input_transition_time;
    index_1 ("0, 1"); index_2 ("0.1, 0.3"); }
  cell (NAND2) { area : 4; pin (Y) { internal_power () {
    rise_power (t) { values ("1, 3", \\
      "5, 7"); }
    fall_power (scalar) { values ("1"); } } } } }
"""


def test_energy_is_that_within_the_cells_and_that_of_their_loads(tmp_path):
    (tmp_path / "a.lib").write_text(
        LIBERTY.replace("pin (Y)", "pin (A) { capacitance : 0.125; } pin (Y)")
    )
    wires = [{"A": [1], "Y": [2]}, {"A": [2], "Y": [3]}, {"A": [2], "Y": [4]}]
    cells = [{"type": "NAND2", "connections": each} for each in wires]
    netlist = Netlist("", cells, Library(tmp_path / "a.lib"))
    assert netlist.area == 12
    assert netlist.energy_pj({2: 10}) == pytest.approx(10 * ((3 + 1) / 2 + 0.25 * 2**2 / 2))
    # The driver's share depends on its whole load; a driven cell's is the charge of its own pin.
    shares = [netlist.energy_pj({2: 10}, [each]) for each in cells]
    assert shares == pytest.approx([20, 2.5, 2.5])


def test_a_liberty_table_is_interpolated_and_a_bad_file_refused(tmp_path):
    path = tmp_path / "a.lib"
    path.write_text(LIBERTY)
    library = Library(path)
    assert (library.nand2_area(), library.supply_v) == (4, 2)
    assert library.toggle_pj(library.pin("NAND2", "Y"), 0.25) == pytest.approx((3 + 1) / 2)
    for text in ("", LIBERTY[:300], LIBERTY.replace("pf", "ff")):
        path.write_text(text)
        with pytest.raises(AuricleError, match="no whole Liberty file"):
            Library(path)


def cell(name, inputs, function, state=""):
    pins = "".join(f"pin ({pin}) {{ direction : input; capacitance : 1; }} " for pin in inputs)
    output = f'pin (Y) {{ direction : output; function : "{function}"; }}'
    return f"cell ({name}) {{ area : 1; {state} {pins} {output} }}\n"


# Written as Yosys writes an exported core.
STORES = """module top(input clk, write, clear, input [1:0] at, input [7:0] in, output [31:0] out);
  reg [7:0] words [3:0], stage0, plain, cleared;
  always @(posedge clk) begin
    if (write)
      words[at] <= in;
  end
  always @(posedge clk) stage0 <= in;
  always @(posedge clk) plain <= stage0;
  always @(posedge clk) if (clear) cleared <= 0; else if (write) cleared <= in;
  assign out = {words[at], stage0, plain, cleared};
endmodule"""


@pytest.fixture
def library(tmp_path):
    cells = [
        cell("BUF", "A", "A"),
        cell("INV", "A", "!A"),
        cell("AND", "AB", "A B"),
        cell("FF", "CD", "S", 'ff (S, N) { clocked_on : "C"; next_state : "D"; }'),
        cell("LATCH", "CD", "S", 'latch (S, N) { enable : "C"; data_in : "D"; }'),
    ]
    (tmp_path / "a.lib").write_text(LIBERTY[: LIBERTY.index("cell (")] + "".join(cells) + "}\n")
    return Library(tmp_path / "a.lib")


def test_registers_are_gated_once_memories_twice_and_synchronisers_never(library):
    netlist = map_to_cells(Design("top", STORES, (), ()), library, gated=True)
    drivers = {each["connections"]["Y"][0]: each for each in netlist.cells}

    def latches(net):
        if net not in drivers or drivers[net]["type"] == "LATCH":
            return int(net in drivers)
        return sum(latches(n) for pin, (n,) in drivers[net]["connections"].items() if pin != "Y")

    clocks = [each["connections"]["C"][0] for each in netlist.cells if each["type"] == "FF"]
    assert np.bincount(list(map(latches, clocks))).tolist() == [8, 16, 32]


@pytest.mark.parametrize(
    ("in_library", "in_cell", "watts"),
    [
        ('leakage_power_unit : "1nW";', "cell_leakage_power : 2;", 2e-9),
        ('leakage_power_unit : "10pW"; default_cell_leakage_power : 3;', "", 30e-12),
        (
            'leakage_power_unit : "1uW"; default_cell_leakage_power : 0;',
            "leakage_power () { value : 1; } leakage_power () { value : 4; }",
            2.5e-6,
        ),
        ('leakage_power_unit : "1nW";', "", None),
        ("", "cell_leakage_power : 2;", None),
    ],
)
def test_leakage_is_the_librarys_or_unknown(tmp_path, in_library, in_cell, watts):
    text = LIBERTY.replace("nom_voltage", f"{in_library} nom_voltage")
    (tmp_path / "a.lib").write_text(text.replace("area : 4;", f"area : 4; {in_cell}"))
    netlist = Netlist("", 3 * [{"type": "NAND2"}], Library(tmp_path / "a.lib"))
    assert netlist.leakage_w() == (watts and pytest.approx(3 * watts, rel=1e-9, abs=0))


def test_spi_is_the_flip_flops_within_the_spi_target(library):
    verilog = """module target(input clk, d, output reg [2:0] bits);
      always @(posedge clk) bits <= {bits[1:0], !d};
    endmodule
    module top(input clk, d, output reg [1:0] kept);
      target spi(clk, d, word);
      wire [2:0] word;
      always @(posedge clk) kept <= {kept[0], &word};
    endmodule"""
    netlist = map_to_cells(Design("top", verilog, (), ()), library, gated=False)
    assert [each["type"] for each in netlist.cells].count("FF") == 5
    assert [each["type"] for each in netlist.spi] == 3 * ["FF"]
