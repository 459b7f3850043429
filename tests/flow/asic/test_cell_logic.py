from itertools import pairwise

import pytest

from auricle.flow.asic.cell_logic import CELLS, State


@pytest.mark.parametrize(
    ("name", "states"),
    [("nand2_1", 4), ("mux2_1", 8), ("dlxtn_1", 6), ("dfxtp_1", 8), ("dfrtp_1", 12)],
)
def test_a_tour_changes_every_input_in_every_state(name, states):
    walk = CELLS[name].tour()
    assert all(first.after == second.before for first, second in pairwise(walk))
    taken = {(event.before, event.pin) for event in walk if event.before.output is not None}
    assert len(taken) == states * len(CELLS[name].inputs)


@pytest.mark.parametrize(
    ("name", "pins", "outputs"),
    [
        ("dfxtp_1", "D CLK D CLK CLK", "01110"),
        ("dlxtn_1", "D GATE_N D GATE_N", "1110"),
        ("dfrtp_1", "D CLK RESET_B CLK CLK RESET_B", "000010"),
        ("dfstp_1", "CLK SET_B CLK CLK SET_B", "11101"),
    ],
)
def test_a_cell_stores_by_its_own_rule(name, pins, outputs):
    state = State(frozenset(), False)
    for pin, output in zip(pins.split(), outputs, strict=True):
        state = CELLS[name].event(state, pin).after
        assert state.output == int(output)
