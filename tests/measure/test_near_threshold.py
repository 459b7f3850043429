import math
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from auricle.flow.asic.cell_logic import CELLS
from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import Cell, Netlist
from auricle.flow.asic.sky130 import PREFIX
from auricle.spec.errors import DeviceError, InputError
from measure.supply_sweep import Draw, Sweep, lowest_supply_v, shifter_cells

SCRIPT = runpy.run_path(Path(__file__).parents[2] / "measure/near_threshold.py")


def liberty(folder, supply_v=1.8, names=CELLS):
    cells = (f"cell ({PREFIX}{name}) {{ pin (X) {{ direction : output; }} }}" for name in names)
    (folder / "a.lib").write_text(
        'library (a) { time_unit : "1ns"; voltage_unit : "1V"; capacitive_load_unit (1, pf); '
        f"nom_voltage : {supply_v}; {' '.join(cells)} }}"
    )
    return folder / "a.lib"


def point(period=1, energy=1, leakage=1):
    return SimpleNamespace(highest_hz=lambda: 1 / period, draw=lambda: Draw(energy, leakage))


@pytest.mark.parametrize("figure", ["period", "energy", "leakage"])
@pytest.mark.parametrize(("ratio", "agrees"), [(0.69, 0), (0.71, 1), (1.29, 1), (1.31, 0)])
def test_each_figure_must_be_within_30_per_cent_of_the_foundrys(figure, ratio, agrees):
    assert SCRIPT["agrees"](point(**{figure: ratio}), point()) == agrees


@pytest.mark.parametrize(
    ("margin", "lowest_v"),
    [
        (lambda v: math.exp((v - 0.473) / 0.04), 0.48),
        (lambda v: 1.01 * (v >= 0.56), 0.56),
        (lambda v: 100 if v >= 0.94 else 0.99, 0.94),
        (lambda v: 2, 0.35),
    ],
)
def test_the_lowest_supply_holds_and_the_one_below_it_does_not(margin, lowest_v):
    assert lowest_supply_v(margin) == lowest_v


def test_a_netlist_that_is_always_too_slow_has_no_lowest_supply():
    with pytest.raises(DeviceError, match="too slow"):
        lowest_supply_v(lambda v: 0.9)


def test_the_shifter_is_found_by_its_names_and_by_its_clock_gates(tmp_path):
    kind = PREFIX + "and2_1"
    cells = {
        "gate": Cell(kind, {"X": 2}, "spi.port.spi.sending_gate"),
        "named": Cell(kind, {"CLK": 3}, "spi", register="port.spi.bit"),
        "unnamed": Cell(kind, {"CLK": 2}, "spi", register="_1_"),
        "bank": Cell(kind, {"CLK": 3}, "spi", register="port.regs__ecg__value"),
        "logic": Cell(kind, {"X": 4}, "spi"),
    }
    ports = {"name": "top", "inputs": {}, "outputs": {}, "nets": 5}
    netlist = Netlist(cells=list(cells.values()), library=Library(liberty(tmp_path)), **ports)
    assert shifter_cells(netlist).tolist() == [True, True, True, False, False]


@pytest.mark.parametrize(
    ("library", "channel", "message"),
    [
        ({"supply_v": 1.6}, "ecg", "another library"),
        ({"names": ["inv_1"]}, "ecg", "another library"),
        ({}, "ecg", "lacks an ECG or a BCG"),
        ({}, "red", "lacks an ECG or a BCG"),
    ],
)
def test_the_wrong_library_or_recording_is_refused(tmp_path, library, channel, message):
    rows = (f"{n / 250},{math.sin(n / 9)}" for n in range(2500))
    (tmp_path / "a.csv").write_text("\n".join([f"time,{channel}", *rows]))
    with pytest.raises(InputError, match=message):
        Sweep(liberty(tmp_path, **library), tmp_path / "a.csv", tmp_path)
