"""The live board's pins against the limits of the I2C bus and of the MCP3008."""

import numpy as np
import pytest

from auricle.sim.live.board import BODY_COLUMNS, Conditions, Pin, SimulatedBoard
from auricle.spec import live

CLOCK_NS = 1e9 / live.CLOCK_HZ
JITTER_NS = 40  # Of the ULX3S's clock.
FALL_NS = 300
# The least times of Fast-mode, from the I2C-bus specification (NXP UM10204).
LEAST_NS = {
    "period": 2500,
    "tLOW": 1300,
    "tHIGH": 600,
    "tHD;STA": 600,
    "tSU;STA": 600,
    "tSU;STO": 600,
    "tBUF": 1300,
    "tSU;DAT": 100,
}
MOST_VALID_NS = 900


def traced(**conditions):
    """From reset, through finding and setting the chips, to a change of the LEDs' currents."""
    board = SimulatedBoard(Conditions(**conditions))
    board.play(np.full((1, len(BODY_COLUMNS)), 50))
    return board.trace(0.3)


def edges(pins, pin):
    """The times of its rises and its falls."""
    steps = np.diff((pins & pin > 0).astype(int))
    return [CLOCK_NS * (1 + np.flatnonzero(steps == step)) for step in (1, -1)]


def to_next(first, second):
    first = first[first <= second[-1]]
    return second[np.searchsorted(second, first)] - first


def is_high(pins, pin, times_ns):
    return pins[np.rint(times_ns / CLOCK_NS).astype(int)] & pin > 0


@pytest.mark.parametrize("chips", [{}, {"light": False, "axes": False}])
@pytest.mark.parametrize("slow_rise", [False, True])
def test_i2c_keeps_to_fast_mode(chips, slow_rise):
    """A slow rise takes 333 ns, and the specification allows 300."""
    pins = traced(slow_rise=slow_rise, **chips)
    (rises, falls), (ups, downs) = edges(pins, Pin.SCL), edges(pins, Pin.SDA)
    starts, stops = downs[is_high(pins, Pin.SCL, downs)], ups[is_high(pins, Pin.SCL, ups)]
    data = np.setdiff1d([*ups, *downs], [*starts, *stops])
    found = {
        "period": np.diff(rises),
        "tLOW": to_next(falls, rises) - FALL_NS - CLOCK_NS * slow_rise,
        "tHIGH": to_next(rises, falls),
        "tHD;STA": to_next(starts, falls) - FALL_NS,
        "tSU;STA": to_next(rises, starts),
        "tSU;STO": to_next(rises, stops),
        "tBUF": to_next(stops, starts),
        "tSU;DAT": to_next(data, rises) - FALL_NS - CLOCK_NS * slow_rise,
    }
    assert len(stops) > 100
    assert [name for name, least in LEAST_NS.items() if found[name].min() - JITTER_NS < least] == []

    # The controller changes SDA a clock after SCL falls, except in a start or a stop.
    ours = np.concatenate(edges(pins, Pin.SDA_LOW))
    ours = ours[~is_high(pins, Pin.SCL, ours)]
    holds = ours - falls[np.searchsorted(falls, ours, "right") - 1]
    assert holds.min() >= FALL_NS
    assert holds.max() + JITTER_NS + 300 <= MOST_VALID_NS


def test_the_adc_is_clocked_within_its_limits_at_2_7_volts():
    pins = traced()
    (rises, falls), (ends, begins) = edges(pins, Pin.SCK), edges(pins, Pin.CS_N)
    changes = np.sort(np.concatenate(edges(pins, Pin.COPI)))
    assert np.diff(rises).min() >= 1e9 / 1.35e6
    assert min(to_next(rises, falls).min(), to_next(falls, rises).min()) >= 370
    assert min(to_next(ends, begins).min(), to_next(begins, rises).min()) >= 270 + JITTER_NS
    assert min(to_next(changes, rises).min(), to_next(rises, changes).min()) >= 50 + JITTER_NS
    assert np.diff(begins[::3]) == pytest.approx(4e6)
