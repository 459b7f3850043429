"""A cell's delays, setup time, energy and leakage at one supply and corner, from ngspice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auricle.flow.asic import sky130
from auricle.flow.asic.cell_logic import Event, Logic, State
from auricle.flow.asic.ngspice import Waves, simulate
from auricle.spec.errors import AuricleError

LOADS_F = (1.5e-15, 8e-15, 40e-15)
SLEW_LEVELS = (0.2, 0.8)

# Cells are a million times slower at 0.35 V than at 1.8 V, so times are in units of `_unit_s`.
_SLEWS = (0.1, 1.0, 8.0)
_USUAL_SLEW, _USUAL_LOAD_F = 1.0, 5e-15
_SETTLING = 100.0
_SETUP_RANGE, _SETUP_HALVINGS = (-4.0, 28.0), 7

_RAIL_MARGIN = 0.1
_SETUP_PUSH_OUT = 1.1
_METER_F = 1e-12


class Condition(NamedTuple):
    corner: str
    supply_v: float


class CellFails(AuricleError):
    """The cell does not do its job under this condition."""


class Arc(NamedTuple):
    """From an edge of an input to an edge of the output."""

    pin: str
    pin_rises: bool
    output_rises: bool


class Timing(NamedTuple):
    """With a row for each of the input's slews and a column for each of `LOADS_F`."""

    delay_s: NDArray[np.float64]
    slew_s: NDArray[np.float64]


@dataclass(frozen=True)
class Figures:
    """``toggle_j`` is spent inside the cell at each change of a pin, without charging any pin.

    ``setup_s`` holds a time for each of the data's slews, by whether the data rises.
    """

    logic: Logic
    slews_s: list[float]
    capacitance_f: dict[str, float]
    toggle_j: dict[str, float]
    leakage_w: float
    arcs: dict[Arc, Timing]
    setup_s: dict[bool, list[float]]


class _Edge(NamedTuple):
    """``middle`` and ``slew`` are in units of `_unit_s`."""

    pin: str
    middle: float
    slew: float


class _Trial(NamedTuple):
    """One copy of the cell in a deck."""

    start: State
    edges: Sequence[_Edge] = ()
    load_f: float = _USUAL_LOAD_F


def characterise(logic: Logic, condition: Condition) -> Figures:
    """Raises `CellFails` if the output ever ends more than a tenth of the supply from its rail."""
    rig = _Rig(logic, condition)
    charges = rig.tour()
    capacitance_f = {
        pin: fmean(q if e.rises else -q for e, (_, q) in charges.items() if e.pin == pin)
        / condition.supply_v
        for pin in logic.inputs
    }
    arcs = rig.arcs([event for event in charges if event.moves_output])
    return Figures(
        logic=logic,
        slews_s=[slew * rig.unit_s for slew in _SLEWS],
        capacitance_f=capacitance_f,
        toggle_j=_toggle_j(logic, {e: q for e, (q, _) in charges.items()}, condition.supply_v),
        leakage_w=rig.leakage_w(),
        arcs=arcs,
        setup_s=rig.setup_s() if logic.clock else {},
    )


def _toggle_j(logic: Logic, drawn_c: Mapping[Event, float], supply_v: float) -> dict[str, float]:
    """An input has what it takes while the output stays, and the output has the rest.

    The supply pays for a node only as it rises, so each figure is a mean of both directions.
    """
    # A reset is a flip-flop's rarest way to change, and would else outweigh its clock.
    usual = [e for e in drawn_c if logic.forcing.keys() <= e.before.high | {e.pin}]
    each_j = dict.fromkeys(logic.inputs, 0.0)
    for pin in logic.inputs:
        # Only a change that can be undone leaves the same charge inside as it found.
        quiet = [e for e in usual if e.pin == pin and not e.moves_output]
        undone = [e for e in quiet if logic.event(e.after, pin).after == e.before]
        if pin == "D" and not logic.is_latch:
            # New data always passes the first of a flip-flop's latches, at once or when it opens.
            undone = [e for e in undone if (logic.clock in e.before.high) != logic.clock_level]
        each_j[pin] = supply_v * fmean([drawn_c[event] for event in undone] or [0])
    moving = [e for e in usual if e.moves_output and e.pin not in logic.forcing]
    rest_j = fmean(supply_v * drawn_c[event] - each_j[event.pin] for event in moving)
    return each_j | {logic.output: rest_j - _USUAL_LOAD_F * supply_v**2 / 2}


@cache
def _unit_s(condition: Condition) -> float:
    """The time in which an inverter's pull-up would carry the usual load from rail to rail."""
    waves = simulate(
        [
            *sky130.models(["inv_1"], condition.corner),
            *sky130.instance("inv_1", "x", "vdd"),
            f"Vdd vdd 0 {condition.supply_v}",
            "Va x_A 0 0",
            f"Vy x_Y 0 {condition.supply_v / 2}",
            ".op",
        ]
    )
    return float(f"{_USUAL_LOAD_F * condition.supply_v / waves['i(vy)'][0]:.2g}")


class _Rig:
    """The measurements. `tour` comes first: the others start from the voltages that it finds."""

    def __init__(self, logic: Logic, condition: Condition) -> None:
        self.logic, self.corner, self.supply_v = logic, *condition
        self.unit_s = _unit_s(condition)
        self.nodes = [n for n in sky130.signal_nodes(logic.name) if n not in logic.inputs]
        self.voltages: dict[State, dict[str, float]] = {}

    def tour(self) -> dict[Event, tuple[float, float]]:
        """The charge that each event takes from the supply, less leakage, and through its pin."""
        walk, inputs = self.logic.tour(), self.logic.inputs
        edges = [_Edge(e.pin, i * _SETTLING + 2, _USUAL_SLEW) for i, e in enumerate(walk)]
        lines = [f".save i(vx0) {' '.join(f'v(x0_{node})' for node in self.nodes)}"]
        # A capacitor sums each current by the simulator's own rule, so that no charge is lost.
        for source in ("x0", *(f"x0_{pin}" for pin in inputs)):
            meter = f"q_{source}"
            lines += [f"F{meter} {meter} 0 V{source} 1", f"C{meter} {meter} 0 {_METER_F}"]
            lines += [f".ic v({meter})=0", f".save v({meter})"]
        waves = self._transient([_Trial(walk[0].before, edges)], len(walk) * _SETTLING, lines)

        ends_s = np.arange(len(walk) + 1) * _SETTLING * self.unit_s
        at_ends = {name: np.interp(ends_s, waves["time"], wave) for name, wave in waves.items()}
        leaked_c = -at_ends["i(vx0)"][1:] * np.diff(ends_s)
        drawn_c = np.diff(at_ends["v(q_x0)"]) * _METER_F - leaked_c
        charges = {}
        for index, event in enumerate(walk):
            found = {node: at_ends[f"v(x0_{node.lower()})"][index + 1] for node in self.nodes}
            if event.after.output is not None:
                self._check_rail(found[self.logic.output], event.after.output)
                self.voltages[event.after] = found
            if event.before.output is not None:
                pin_c = np.diff(at_ends[f"v(q_x0_{event.pin.lower()})"])[index] * _METER_F
                charges[event] = float(drawn_c[index]), float(pin_c)
        return charges

    def leakage_w(self) -> float:
        """The mean of every state's, once all nodes have settled.

        That takes seconds. A search for the operating point would lose what a flip-flop stores.
        """
        trials = [_Trial(state) for state in self.voltages]
        saved = (f".save i(vx{i}) v(x{i}_{self.logic.output})" for i in range(len(trials)))
        waves = simulate([*self._circuit(trials), *saved, ".tran 1u 100 0 5"])
        for index, state in enumerate(self.voltages):
            self._check_rail(self._output(waves, index)[-1], state.output)
        return -self.supply_v * fmean(waves[f"i(vx{index})"][-1] for index in range(len(trials)))

    def arcs(self, events: Sequence[Event]) -> dict[Arc, Timing]:
        """The worst over the other inputs. A set or a reset is not timed."""
        arcs: dict[Arc, Timing] = {}
        for event in (event for event in events if event.pin not in self.logic.forcing):
            rows = []
            for slew in _SLEWS:
                edge = _Edge(event.pin, slew, slew)
                trials = [_Trial(event.before, [edge], load_f) for load_f in LOADS_F]
                waves = self._transient(trials, 2 * _SETTLING)
                rows.append([self._timed(waves, i, edge, event.after) for i in range(len(trials))])
            found = np.moveaxis(np.array(rows), 2, 0)
            if not np.isfinite(found).all():
                raise CellFails(f"{self.logic.name} cannot drive its load")
            arc = Arc(event.pin, event.rises, bool(event.after.output))
            arcs[arc] = Timing(*np.maximum(found, arcs.get(arc, found)))
        return arcs

    def setup_s(self) -> dict[bool, list[float]]:
        """The least lead that stores the data, and slows a flip-flop by no more than a tenth."""
        logic, cases = self.logic, list(product((True, False), _SLEWS))
        clock = _Edge(logic.clock, _SETUP_RANGE[1] + _SLEWS[-1], _USUAL_SLEW)
        high = set(logic.forcing)
        high |= {logic.clock} if logic.clock_level == logic.is_latch else set()

        def delays_s(leads: NDArray[np.float64]) -> NDArray[np.float64]:
            trials = [
                _Trial(
                    State(frozenset(high if rises else {*high, "D"}), not rises),
                    [_Edge("D", clock.middle - lead, slew), clock],
                )
                for (rises, slew), lead in zip(cases, leads, strict=True)
            ]
            waves = self._transient(trials, clock.middle + _SETTLING)
            ends = (State(frozenset(), rises) for rises, _ in cases)
            return np.array([self._timed(waves, i, clock, end)[0] for i, end in enumerate(ends)])

        failing, passing = (np.full(len(cases), lead) for lead in _SETUP_RANGE)
        relaxed_s = delays_s(passing)
        if not np.isfinite(relaxed_s).all():
            raise CellFails(f"{logic.name} does not store its data")
        for _ in range(_SETUP_HALVINGS):
            leads = (failing + passing) / 2
            stored = delays_s(leads) < (np.inf if logic.is_latch else _SETUP_PUSH_OUT * relaxed_s)
            failing, passing = np.where(stored, failing, leads), np.where(stored, leads, passing)
        rising, falling = (passing * self.unit_s).reshape(2, -1).tolist()
        return {True: rising, False: falling}

    def _circuit(self, trials: Sequence[_Trial]) -> list[str]:
        lines = sky130.models([self.logic.name], self.corner)
        for index, trial in enumerate(trials):
            name = f"x{index}"
            lines += sky130.instance(self.logic.name, name, name)
            lines += [f"V{name} {name} 0 {self.supply_v}"]
            lines += [f"Cload{index} {name}_{self.logic.output} 0 {trial.load_f}"]
            lines += (
                f"V{name}_{p} {name}_{p} 0 {self._ramps(trial, p)}" for p in self.logic.inputs
            )
            known = self.voltages.get(trial.start, {})
            lines += (f".ic v({name}_{node})={v:.4f}" for node, v in known.items())
        return lines

    def _ramps(self, trial: _Trial, pin: str) -> str:
        level_v = self.supply_v * (pin in trial.start.high)
        points = [(0.0, level_v)]
        for edge in (edge for edge in trial.edges if edge.pin == pin):
            half = edge.slew / (SLEW_LEVELS[1] - SLEW_LEVELS[0]) / 2
            points += [(edge.middle - half, level_v), (edge.middle + half, self.supply_v - level_v)]
            level_v = self.supply_v - level_v
        if len(points) == 1:
            return str(level_v)
        return f"pwl({' '.join(f'{at * self.unit_s:.8g} {v:.4g}' for at, v in points)})"

    def _transient(self, trials: Sequence[_Trial], end: float, lines: Sequence[str] = ()) -> Waves:
        outputs = " ".join(f"v(x{index}_{self.logic.output})" for index in range(len(trials)))
        step_s = _SETTLING / 20 * self.unit_s
        analysis = f".tran {step_s / 100:.4g} {end * self.unit_s:.8g} 0 {step_s:.4g}"
        deck = [*self._circuit(trials), *(lines or [f".save {outputs}"]), analysis]
        return simulate(deck, tolerance_a=1e-5 * _USUAL_LOAD_F * self.supply_v / self.unit_s)

    def _output(self, waves: Waves, index: int) -> NDArray[np.float64]:
        return waves[f"v(x{index}_{self.logic.output.lower()})"]

    def _timed(self, waves: Waves, index: int, edge: _Edge, end: State) -> tuple[float, float]:
        """The output's delay after ``edge``, and its slew. Infinite if it does not arrive."""
        share = self._output(waves, index) / self.supply_v
        progress = share if end.output else 1 - share
        if progress[-1] <= SLEW_LEVELS[1]:
            return np.inf, np.inf
        begins_s, middle_s, ends_s = (
            _last_crossing_s(waves["time"], progress, level)
            for level in (SLEW_LEVELS[0], 0.5, SLEW_LEVELS[1])
        )
        return middle_s - edge.middle * self.unit_s, ends_s - begins_s

    def _check_rail(self, output_v: float, high: bool | None) -> None:
        if abs(output_v / self.supply_v - bool(high)) > _RAIL_MARGIN:
            raise CellFails(f"{self.logic.name} does not reach its rails")


def _last_crossing_s(time_s: NDArray[np.float64], wave: NDArray[np.float64], level: float) -> float:
    """When a wave that starts below ``level`` and ends above it passes it for good."""
    below = np.flatnonzero(wave < level)[-1]
    return float(np.interp(level, wave[below : below + 2], time_s[below : below + 2]))
