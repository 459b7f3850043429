import numpy as np
import pytest

from auricle.analysis.energy import signals_for
from auricle.flow.asic.cells import Netlist, map_to_cells
from auricle.flow.asic.liberty import Library
from auricle.flow.verilog import Design
from auricle.recordings.recording import Channel, Recording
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


def test_registers_are_gated_once_memories_twice_and_synchronisers_never(tmp_path):
    cells = [
        cell("BUF", "A", "A"),
        cell("INV", "A", "!A"),
        cell("AND", "AB", "A B"),
        cell("FF", "CD", "S", 'ff (S, N) { clocked_on : "C"; next_state : "D"; }'),
        cell("LATCH", "CD", "S", 'latch (S, N) { enable : "C"; data_in : "D"; }'),
    ]
    (tmp_path / "a.lib").write_text(LIBERTY[: LIBERTY.index("cell (")] + "".join(cells) + "}\n")
    netlist = map_to_cells(Design("top", STORES, (), ()), Library(tmp_path / "a.lib"), gated=True)
    drivers = {each["connections"]["Y"][0]: each for each in netlist.cells}

    def latches(net):
        if net not in drivers or drivers[net]["type"] == "LATCH":
            return int(net in drivers)
        return sum(latches(n) for pin, (n,) in drivers[net]["connections"].items() if pin != "Y")

    clocks = [each["connections"]["C"][0] for each in netlist.cells if each["type"] == "FF"]
    assert np.bincount(list(map(latches, clocks))).tolist() == [8, 16, 32]


def test_each_core_takes_the_first_recording_with_its_signals():
    def recording(*names):
        return Recording("+".join(names), tuple(Channel(n, 250, np.zeros(9)) for n in names))

    given = [recording("bcg"), recording("ecg", "bcg")]
    cores = ("ptt_processor", "ecg_digital", "ppg_core", "monitor")
    assert [signals_for(core, given)[0] for core in cores] == ["bcg", "ecg+bcg", "synthetic", ""]
    with pytest.raises(AuricleError, match="x: the energy needs channels whose names"):
        signals_for("ppg_core", [recording("x")])
