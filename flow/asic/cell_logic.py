"""The few sky130 cells that a near-threshold netlist is made of, and what each of them does.

None has more than two transistors in series in a logic gate. Taller stacks are slow near
threshold, and lose against the leakage of the transistors that oppose them.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


class State(NamedTuple):
    """``high`` names the inputs that are high. ``output`` is None until something is stored."""

    high: frozenset[str]
    output: bool | None


class Event(NamedTuple):
    """One input changes."""

    before: State
    pin: str
    after: State

    @property
    def rises(self) -> bool:
        return self.pin in self.after.high

    @property
    def moves_output(self) -> bool:
        return self.before.output != self.after.output


@dataclass(frozen=True)
class Logic:
    """A gate has a ``function`` of its inputs. Any other cell stores ``D`` by its ``clock``."""

    name: str
    inputs: tuple[str, ...]
    output: str
    function: Callable[..., object] | None = None
    clock: str = ""
    is_latch: bool = False

    @property
    def clock_level(self) -> bool:
        """That to which a flip-flop's clock goes as it stores, or at which a latch is open."""
        return not self.clock.endswith("_N")

    @property
    def forcing(self) -> dict[str, bool]:
        """Its set or reset pins, with the value to which each forces the output while it is low."""
        return {pin: pin == "SET_B" for pin in self.inputs if pin in ("SET_B", "RESET_B")}

    def event(self, before: State, pin: str) -> Event:
        high = before.high ^ {pin}
        return Event(before, pin, State(high, self._output(high, pin, before.output)))

    def tour(self) -> list[Event]:
        """From all inputs low, a walk that takes every change of one input from every state."""
        low = frozenset[str]()
        state, walk = State(low, self._output(low, "", None)), list[Event]()
        while path := next((p for p in self._paths(state) if p[-1] not in walk), None):
            walk += path
            state = walk[-1].after
        return walk

    def _paths(self, start: State) -> Iterator[list[Event]]:
        """Shortest first."""
        seen, queue = {start}, deque([(start, list[Event]())])
        while queue:
            state, path = queue.popleft()
            for event in (self.event(state, pin) for pin in self.inputs):
                yield [*path, event]
                if event.after not in seen:
                    seen.add(event.after)
                    queue.append((event.after, [*path, event]))

    def _output(self, high: frozenset[str], changed: str, stored: bool | None) -> bool | None:
        if self.function:
            return bool(self.function(*(pin in high for pin in self.inputs)))
        for pin, forced in self.forcing.items():
            if pin not in high:
                return forced
        active = (self.clock in high) == self.clock_level
        return "D" in high if active and (self.is_latch or changed == self.clock) else stored


CELLS = {
    cell.name: cell
    for cell in (
        Logic("inv_1", ("A",), "Y", lambda a: not a),
        Logic("buf_2", ("A",), "X", lambda a: a),
        Logic("nand2_1", ("A", "B"), "Y", lambda a, b: not (a and b)),
        Logic("nor2_1", ("A", "B"), "Y", lambda a, b: not (a or b)),
        Logic("and2_1", ("A", "B"), "X", lambda a, b: a and b),
        Logic("xor2_1", ("A", "B"), "X", lambda a, b: a != b),
        Logic("xnor2_1", ("A", "B"), "Y", lambda a, b: a == b),
        Logic("a21oi_1", ("A1", "A2", "B1"), "Y", lambda a, b, c: not ((a and b) or c)),
        Logic("o21ai_1", ("A1", "A2", "B1"), "Y", lambda a, b, c: not ((a or b) and c)),
        Logic("mux2_1", ("A0", "A1", "S"), "X", lambda a, b, s: b if s else a),
        Logic("dfxtp_1", ("CLK", "D"), "Q", clock="CLK"),
        Logic("dfrtp_1", ("CLK", "D", "RESET_B"), "Q", clock="CLK"),
        Logic("dfstp_1", ("CLK", "D", "SET_B"), "Q", clock="CLK"),
        Logic("dlxtn_1", ("D", "GATE_N"), "Q", clock="GATE_N", is_latch=True),
    )
}
