import gzip

import numpy as np
import pytest

from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import Cell, Netlist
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


def netlist_of(cells, path):
    return Netlist(name="top", inputs={}, outputs={}, cells=cells, nets=6, library=Library(path))


def test_energy_is_that_within_the_cells_and_that_of_their_loads(tmp_path):
    (tmp_path / "a.lib").write_text(
        LIBERTY.replace("pin (Y)", "pin (A) { capacitance : 0.125; } pin (Y)")
    )
    wires = [{"A": 1, "Y": 2}, {"A": 2, "Y": 3}, {"A": 2, "Y": 4}]
    netlist = netlist_of([Cell("NAND2", each) for each in wires], tmp_path / "a.lib")
    assert netlist.area == 12
    # The driver's share depends on its whole load; a driven cell's is the charge of its own pin.
    assert netlist.energy_pj(np.array([0, 0, 10, 0, 0, 0])) == pytest.approx([20, 2.5, 2.5])


def test_a_liberty_table_is_interpolated_and_a_bad_file_refused(tmp_path):
    path = tmp_path / "a.lib"
    path.write_text(LIBERTY)
    library = Library(path)
    assert (library.nand2_area(), library.supply_v) == (4, 2)
    assert library.toggle_pj("NAND2", "Y", 0.25) == pytest.approx((3 + 1) / 2)
    for text in ("", LIBERTY[:300], LIBERTY.replace("pf", "ff")):
        path.write_text(text)
        with pytest.raises(AuricleError, match="no whole Liberty file"):
            Library(path)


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
    found = netlist_of(3 * [Cell("NAND2", {})], tmp_path / "a.lib").leakage_w()
    assert found is None if watts is None else found == pytest.approx(3 * [watts], rel=1e-9, abs=0)


def power(table, **values):
    attributes = "".join(f'{key} : "{value}"; ' for key, value in values.items())
    tables = "".join(f'{kind} (scalar) {{ values ("{pj}"); }} ' for kind, pj in table.items())
    return f"internal_power () {{ {attributes} {tables} }}"


@pytest.mark.parametrize(
    ("groups", "toggle_pj"),
    [
        ([power({"rise_power": 4})], 2),
        ([power({"power": 4})], 4),
        ([power({"power": 2}, when="D"), power({"rise_power": 3, "fall_power": 5}, when="!D")], 3),
        ([power({"power": 2}, related_pin="C"), power({"power": 9}, related_pin="R")], 2),
        ([power({"power": 2}, related_pg_pin="V"), power({"power": 3}, related_pg_pin="W")], 5),
    ],
    ids=["one edge", "both edges", "conditions", "a reset", "two rails"],
)
def test_a_pins_tables_are_averaged_or_added_as_they_mean(tmp_path, groups, toggle_pj):
    cell = f'cell (FF) {{ ff (S, N) {{ clocked_on : "!C"; }} pin (Q) {{ {" ".join(groups)} }} }}'
    (tmp_path / "a.lib").write_text(LIBERTY.replace("cell (NAND2)", f"{cell} cell (NAND2)"))
    assert Library(tmp_path / "a.lib").toggle_pj("FF", "Q", 0) == toggle_pj


def test_a_compressed_library_is_read_and_its_special_cells_are_left_alone(tmp_path):
    special = "cell (lpflow_and) { } cell (probe_p) { } cell (OLD) { dont_use : true; } cell"
    text = LIBERTY.replace("cell", special)
    (tmp_path / "a.lib.gz").write_bytes(gzip.compress(text.encode()))
    library = Library(tmp_path / "a.lib.gz")
    assert (len(library.cells), library.usable()) == (4, ["NAND2"])
    (tmp_path / "b.lib").write_text(library.text_with(["OLD", "NAND2"]))
    assert list(Library(tmp_path / "b.lib").cells) == ["OLD", "NAND2"]
