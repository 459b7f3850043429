"""A netlist of standard cells as a transport for the drivers, which counts its nets' toggles."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auricle.flow.asic.liberty import MOST_INPUTS
from auricle.flow.asic.netlist import Netlist
from auricle.flow.asic.truth_tables import STATE, Function, functions
from auricle.flow.verilog import Design
from auricle.sim.compiled.engine import CompiledCore, harness
from auricle.sim.compiled.library import compiled, sources_in
from auricle.sim.compiled.wires import UNWIRED, Wires
from auricle.sim.spi_link import Link
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError

# These are laid out as in gates.h.
_NODE = np.dtype(
    [("table", "u8"), ("readers", "u4"), ("level", "u2"), ("row", "u1"), ("flags", "u1")]
)
_IS_CLOCK, _IS_OUTPUT = 8, 16
_CLOCKS, _OSCILLATES = -2, -1
_EDGES = {"clk": "CLK", "sck": "SCK"}


class Activity(NamedTuple):
    """How often each net toggled in so many of the core's clocks."""

    toggles: Ints
    clocks: int

    def since(self, earlier: "Activity") -> "Activity":
        return Activity(self.toggles - earlier.toggles, self.clocks - earlier.clocks)


class GateCore(CompiledCore):
    """Just out of reset, which found every flip-flop at 0. It has no delays, and so no glitches."""

    def __init__(self, netlist: Netlist, link: Link, wires: Wires = UNWIRED) -> None:
        self._nets, self._arrays = netlist.nets, _arrays(netlist)
        nodes = self._arrays["nodes"]
        first_output = sum(map(len, netlist.inputs.values()))
        sizes = len(nodes) - 1, nodes["level"].max() + 1, first_output, len(self._arrays["pins"])
        addresses = (array.ctypes.data for array in self._arrays.values())
        self._circuit = np.array([*addresses, *sizes, 0, 0], np.int64)
        pins = Design(netlist.name, "", tuple(netlist.inputs), tuple(netlist.outputs)).event_pins
        files = sources_in(__package__, "gates.h") | {"edges.h": "\n".join(_ports(netlist))}
        library = compiled(harness(pins, wires) | files)
        self._open(library, pins, link, wires, self._circuit.ctypes.data)

    def activity(self) -> Activity:
        """All of it so far."""
        if self._circuit[_OSCILLATES]:
            raise DeviceError("the netlist's latches do not settle; open the loop through them")
        return Activity(self._arrays["toggles"][: self._nets].copy(), int(self._circuit[_CLOCKS]))


def _ports(netlist: Netlist) -> Iterator[str]:
    """The struct that the harness expects. It depends on the ports alone."""
    ports = {**netlist.inputs, **netlist.outputs}
    first = dict(zip(ports, accumulate(map(len, ports.values()), initial=0), strict=False))
    yield '#include "gates.h"\nstruct EdgeByEdge : Gates {'
    for port, nets in netlist.inputs.items():
        drives = (f"drive({first[port] + n}, value >> {n} & 1);" for n in range(len(nets)))
        yield f"void set_{port}(uint64_t value) {{ {'' if port in _EDGES else ' '.join(drives)} }}"
    for port, nets in netlist.outputs.items():
        yield f"uint64_t get_{port}() const {{ return read({first[port]}, {len(nets)}); }}"
    yield "template <Edge which> void step() {"
    yield "if (which == CLK_RISE) count_clock();\nif (which == NO_EDGE) look();"
    for port, name in _EDGES.items():
        rise, fall = (f"which == {name}_{way}" for way in ("RISE", "FALL"))
        yield f"if ({rise} || {fall}) edge({first[port]}, {rise});"
    yield "}\n};\n"


class _Nodes(NamedTuple):
    """Those with one function: the nets that they drive, that they read, and that clock them."""

    function: Function
    driven: Ints
    read: list[Ints]
    clocks: Ints | None


def _nodes(netlist: Netlist) -> tuple[list[_Nodes], int]:
    """And how many there are. A state that no pin shows gets a net beyond the netlist's."""
    found, count = [], netlist.nets
    for kind, (places, pins) in netlist.kinds.items():
        nets = dict(pins)
        for function in functions(netlist.library, kind):
            if function.output == STATE:
                nets[STATE], count = count + np.arange(len(places)), count + len(places)
            read = [nets[pin] for pin in function.inputs]
            clocks = nets[function.clock] if function.clock else None
            found.append(_Nodes(function, nets[function.output], read, clocks))
    return found, count


def _arrays(netlist: Netlist) -> dict[str, NDArray[Any]]:
    """In the order of ``Circuit``'s members."""
    groups, count = _nodes(netlist)
    nodes, at_edge = np.zeros(count + 1, _NODE), np.zeros(count, np.uint64)
    for function, driven, _, clocks in groups:
        nodes["table"][driven], at_edge[driven] = function.table, function.at_edge
        if clocks is not None:
            nodes["flags"][clocks] |= _IS_CLOCK
    nodes["table"][1] = (1 << (1 << MOST_INPUTS)) - 1
    nodes["level"][:count] = _levels(groups, count)
    nodes["readers"], readers = _lists(
        [(nets, each.driven << 3 | n) for each in groups for n, nets in enumerate(each.read)], count
    )
    first_clocked, clocked = _lists(
        [(2 * g.clocks + g.function.edge, g.driven) for g in groups if g.clocks is not None],
        2 * count,
    )
    inputs, outputs = (
        [net for nets in ports.values() for net in nets]
        for ports in (netlist.inputs, netlist.outputs)
    )
    nodes["flags"][outputs] |= _IS_OUTPUT
    return {
        "nodes": nodes,
        "readers": readers,
        "at_edge": at_edge,
        "first_clocked": first_clocked,
        "clocked": clocked,
        "pins": np.array(inputs + outputs, np.uint32),
        "direct": _is_flip_flop(groups, count)[inputs + outputs],
        "toggles": np.zeros(count, np.int64),
    }


def _lists(pairs: Sequence[tuple[Ints, Ints]], count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The values in the order of their keys, after where each key's begin."""
    keys, values = (np.concatenate([np.zeros(0, int), *(p[n] for p in pairs)]) for n in (0, 1))
    order = keys.argsort(kind="stable")
    first = keys[order].searchsorted(np.arange(count + 1))
    return first.astype(np.uint32), values[order].astype(np.uint32)


def _levels(groups: Sequence[_Nodes], count: int) -> Ints:
    logic = [each for each in groups if not each.function.stored]
    levels = np.zeros(count, np.int64)
    while True:
        before = levels.copy()
        for _, driven, read, _ in logic:
            levels[driven] = 1 + np.max([levels[nets] for nets in read] or 0, axis=0)
        if np.array_equal(levels, before):
            return levels
        # Without a loop, the longest path has a node at every level.
        if not np.bincount(levels).all():
            raise DeviceError("the netlist's logic has a loop; put a flip-flop in it")


def _is_flip_flop(groups: Sequence[_Nodes], count: int) -> NDArray[np.bool_]:
    """Which nets carry a flip-flop's state, at once or through buffers."""
    found = np.zeros(count, bool)
    while True:
        before = found.sum()
        for function, driven, read, clocks in groups:
            found[driven] = found[read[0]] if function.is_buffer else clocks is not None
        if found.sum() == before:
            return found
