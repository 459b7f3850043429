import numpy as np
import pytest

from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import Cell, Netlist
from auricle.sim.compiled.gates import GateCore
from auricle.sim.spi_link import Link
from auricle.spec import AuricleError

INPUTS = ("clk", "rst", "sck", "cs_n", "copi")


def board(liberty, *cells):
    """Each cell is its kind and its pins' nets, by name. Returns it with its nets' numbers."""
    names = [0, 1, *INPUTS, "cipo", "irq", *(net for _, pins in cells for net in pins.values())]
    nets = {name: number for number, name in enumerate(dict.fromkeys(names))}
    netlist = Netlist(
        name="top",
        inputs={name: [nets[name]] for name in INPUTS},
        outputs={name: [nets[name]] for name in ("cipo", "irq")},
        cells=[Cell(kind, {pin: nets[net] for pin, net in pins.items()}) for kind, pins in cells],
        nets=len(nets),
        library=Library(liberty),
    )
    return GateCore(netlist, Link()), nets


def inverter(source, to):
    return "INVX1", {"A": source, "Y": to}


def test_a_gated_clock_and_its_flip_flops_toggle_as_often_as_they_should(osu_liberty):
    core, nets = board(
        osu_liberty,
        *(inverter(net, f"not_{net}") for net in ("clk", "half", "quarter")),
        ("DFFPOSX1", {"CLK": "clk", "D": "not_half", "Q": "half"}),
        ("LATCH", {"CLK": "not_clk", "D": "half", "Q": "passing"}),
        ("AND2X1", {"A": "clk", "B": "passing", "Y": "gated"}),
        ("DFFPOSX1", {"CLK": "gated", "D": "not_quarter", "Q": "quarter"}),
        # The gate passes only edges that find `half` high, so this stays 1 unless there is a race.
        ("DFFPOSX1", {"CLK": "gated", "D": "half", "Q": "found"}),
        ("DFFNEGX1", {"CLK": "clk", "D": "half", "Q": "late"}),
        ("XOR2X1", {"A": "half", "B": "late", "Y": "between_edges"}),
        ("XOR2X1", {"A": "half", "B": "not_half", "Y": "would_glitch"}),
    )
    before = core.activity()
    core.exchange(np.zeros((1, 0), int), 100 / Link().clock_hz)
    toggles, clocks = core.activity().since(before)
    expected = {"clk": 200, "half": 100, "gated": 100, "quarter": 50, "late": 100}
    expected |= {"between_edges": 200, "found": 0, "would_glitch": 0}
    assert (clocks, {name: toggles[nets[name]] for name in expected}) == (100, expected)
    assert before.toggles[nets["found"]] == 1


def test_a_shift_register_starts_as_its_reset_says_and_shifts_by_one(osu_liberty):
    core, _ = board(
        osu_liberty,
        inverter("rst", "running"),
        ("DFFSR", {"CLK": "sck", "D": "copi", "R": "running", "S": 1, "Q": "first"}),
        ("DFFSR", {"CLK": "sck", "D": "first", "R": 1, "S": "running", "Q": "second"}),
        inverter("second", "cipo"),
    )
    assert core.exchange(np.array([[0x1234]])).words.tolist() == [
        [~(0x8000 | 0x1234 >> 2) & 0xFFFF]
    ]


def test_a_loop_is_refused(osu_liberty):
    with pytest.raises(AuricleError, match="logic has a loop"):
        board(osu_liberty, inverter("a", "b"), inverter("b", "a"))
    core, _ = board(osu_liberty, inverter("a", "b"), ("LATCH", {"CLK": 1, "D": "b", "Q": "a"}))
    with pytest.raises(AuricleError, match="do not settle"):
        core.activity()
