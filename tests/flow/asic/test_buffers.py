from collections import Counter

import pytest

from auricle.flow.asic.buffers import with_buffers
from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import Cell, Netlist

PINS = "pin (A) { direction : input; } pin (X) { direction : output; }"
LIBERTY = f"""library (tiny) {{
  time_unit : "1ns"; voltage_unit : "1V"; capacitive_load_unit (1, pf); nom_voltage : 2;
  cell (BUF) {{ {PINS} }} cell (LOAD) {{ {PINS} }} }}"""


@pytest.fixture
def buffered(tmp_path):
    def make(net, paths):
        (tmp_path / "a.lib").write_text(LIBERTY)
        cells = [Cell("LOAD", {"A": net, "X": out}, path) for out, path in enumerate(paths, 3)]
        ports = {"inputs": {"a": [2]}, "outputs": {}, "nets": 3 + len(cells)}
        netlist = Netlist(name="top", cells=cells, library=Library(tmp_path / "a.lib"), **ports)
        return with_buffers(netlist, "BUF", 4)

    return make


@pytest.mark.parametrize("paths", [["core.ram"] * 70 + ["spi"] * 3, list("abcdefg")])
def test_every_load_is_still_fed_and_no_net_has_too_many(buffered, paths):
    netlist = buffered(2, paths)
    assert max(Counter(cell.pins["A"] for cell in netlist.cells).values()) <= 4
    feeding = {cell.pins["X"]: cell for cell in netlist.cells if cell.kind == "BUF"}
    assert max(feeding) == netlist.nets - 1
    for cell in netlist.cells[: len(paths)]:
        while cell.pins["A"] != 2:
            buffer = feeding[cell.pins["A"]]
            assert cell.path.startswith(buffer.path)
            cell = buffer


def test_a_buffer_lies_in_the_domain_of_its_loads(buffered):
    assert buffered(2, ["core.ram"] * 8 + ["spi"] * 3).part("core").kinds["BUF"].places.size == 2


@pytest.mark.parametrize(("net", "loads"), [(2, 4), (0, 20)])
def test_a_light_or_constant_net_is_left_alone(buffered, net, loads):
    assert "BUF" not in buffered(net, ["core"] * loads).kinds
