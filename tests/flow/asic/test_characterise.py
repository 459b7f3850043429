"""Only one cell goes through ngspice here, but for the test that `make sweep` runs."""

import os
import shutil

import numpy as np
import pytest

from auricle.flow.asic import sky130
from auricle.flow.asic.cell_logic import CELLS
from auricle.flow.asic.characterise import LOADS_F, Arc, CellFails, Condition, characterise
from auricle.flow.asic.highest_clock import highest_clock_hz
from auricle.flow.asic.liberty import Library
from auricle.flow.asic.liberty_writer import liberty_text
from auricle.flow.asic.netlist import Cell, Netlist
from auricle.flow.asic.ngspice import simulate
from auricle.spec.errors import ToolError

pytestmark = pytest.mark.skipif(
    not (os.environ.get("CI") or all(map(shutil.which, ("ngspice", "sta")))),
    reason="ngspice or OpenSTA is not installed",
)

FLIP_FLOP = CELLS["dfxtp_1"]
LOW = Condition("typical", 0.5)
CLK, IN = 2, 3


def netlist_of(wiring, condition, folder):
    figures = [characterise(CELLS[name], condition) for name in dict(wiring)]
    (folder / "cells.lib").write_text(liberty_text(figures, condition.supply_v))
    return Netlist(
        name="top",
        inputs={"clk": [CLK], "d": [IN]},
        outputs={},
        cells=[Cell(sky130.PREFIX + name, pins) for name, pins in wiring],
        nets=1 + max(net for _, pins in wiring for net in pins.values()),
        library=Library(folder / "cells.lib"),
    )


def clocked(wiring, condition, period_s, clocks):
    """The whole circuit in ngspice, with an input that changes just after each rising edge."""
    volts, edge_s = condition.supply_v, period_s / 200
    lines = [
        *sky130.models(dict(wiring), condition.corner),
        f"V1 n1 0 {volts}",
        "V0 n0 0 0",
        *(
            f"V{net} n{net} 0 pulse(0 {volts} {at * period_s} {edge_s} {edge_s} "
            f"{high * period_s - edge_s} {2 * high * period_s})"
            for net, at, high in ((CLK, 0.5, 0.5), (IN, 0.7, 1))
        ),
    ]
    for index, (name, pins) in enumerate(wiring):
        nodes = {f"c{index}_{pin}": f"n{net}" for pin, net in pins.items()}
        for line in sky130.instance(name, f"c{index}", "n1"):
            lines.append(" ".join(nodes.get(word, word) for word in line.split()))
    return simulate([*lines, f".tran {edge_s} {clocks * period_s}"], tolerance_a=1e-14)


def test_the_flip_flop_is_near_the_foundrys_at_its_nominal_supply():
    """The figures are from sky130_fd_sc_hd__tt_025C_1v80.lib, at the same slew and load."""
    found = characterise(FLIP_FLOP, Condition("typical", 1.8))
    delays_ns = [1e9 * found.arcs[Arc("CLK", True, up)].delay_s[1, 1] for up in (True, False)]
    assert delays_ns == pytest.approx([0.344, 0.323], rel=0.3)
    assert 1e15 * found.capacitance_f["CLK"] == pytest.approx(1.79, rel=0.3)
    storing_fj = 1e15 * (sum(found.toggle_j.values()) + found.toggle_j["CLK"])
    assert storing_fj == pytest.approx(61.3, rel=0.3)
    # One cell's leakage agrees less well than a whole netlist's does: see the manual.
    assert 0.5 < found.leakage_w / 8.44e-12 < 2


def test_the_written_library_gives_the_energy_that_a_running_flip_flop_draws(tmp_path):
    wiring, period_s = [("dfxtp_1", {"CLK": CLK, "D": IN, "Q": 4})], 125e-6
    waves = clocked(wiring, LOW, period_s, 6)
    steady = waves["time"] >= 2 * period_s
    watts = -sum(waves[f"v(n{net})"] * waves[f"i(v{net})"] for net in (1, CLK, IN))
    drawn_j = np.trapezoid(watts[steady], waves["time"][steady])
    netlist = netlist_of(wiring, LOW, tmp_path)
    summed_pj = netlist.energy_pj(np.array([0, 0, 8, 4, 4])).sum()
    assert 1e12 * drawn_j == pytest.approx(summed_pj, rel=0.15)


def test_a_shift_register_takes_a_delay_and_a_setup_time(tmp_path):
    wiring = [("dfxtp_1", {"CLK": CLK, "D": net, "Q": net + 1}) for net in (IN, IN + 1)]
    found = characterise(FLIP_FLOP, LOW)
    assert found.capacitance_f["D"] < LOADS_F[0]
    periods_s = []
    for rises in (True, False):
        delay_s, slew_s = (table[0, 0] for table in found.arcs[Arc("CLK", True, rises)])
        periods_s.append(delay_s + np.interp(slew_s, found.slews_s, found.setup_s[rises]))
    netlist = netlist_of(wiring, LOW, tmp_path)
    assert highest_clock_hz(netlist, "clk") == pytest.approx(1 / max(periods_s), rel=0.1)
    with pytest.raises(ToolError, match="could not time"):
        highest_clock_hz(netlist, "d")


def test_a_supply_at_which_the_cell_fails_is_refused():
    with pytest.raises(CellFails, match="dfxtp_1 does not reach its rails"):
        characterise(FLIP_FLOP, Condition("slow", 0.1))


def test_a_circuit_that_ngspice_cannot_solve_is_an_error():
    with pytest.raises(ToolError, match="ngspice"):
        simulate(["V1 a 0 1", "V2 a 0 2", ".op"])


@pytest.mark.sweep
@pytest.mark.parametrize("condition", [LOW, Condition("slow", 0.6)], ids=str)
def test_a_path_of_transistors_keeps_up_with_the_highest_clock_and_little_more(condition, tmp_path):
    """A flip-flop feeds itself through fifteen gates that invert, and so should toggle."""
    gates = [
        ("nand2_1", "B", {"A": 1}),
        ("nor2_1", "A", {"B": 0}),
        ("a21oi_1", "A2", {"A1": 1, "B1": 0}),
        ("o21ai_1", "A1", {"A2": 0, "B1": 1}),
        ("inv_1", "A", {}),
    ]
    wiring = [
        (name, {pin: net, "Y": net + 1, **tied})
        for net, (name, pin, tied) in enumerate(3 * gates, 4)
    ]
    wiring += [("dfxtp_1", {"CLK": CLK, "D": 4 + len(wiring), "Q": 4})]
    highest_hz = highest_clock_hz(netlist_of(wiring, condition, tmp_path), "clk")

    def toggles(share):
        period_s = 1 / (share * highest_hz)
        waves = clocked(wiring, condition, period_s, 10)
        stored = np.interp((np.arange(3, 10) + 0.45) * period_s, waves["time"], waves["v(n4)"])
        return np.diff(stored > condition.supply_v / 2).all()

    assert toggles(0.9)
    assert not toggles(1.3)
