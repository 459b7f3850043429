"""C++ that computes every named net from a design's state, so that waves can show it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from auricle.sim.compiled.logic import cone_of
from auricle.sim.compiled.netlist import Netlist
from auricle.sim.compiled.statements import definition, local

_MADE_UP = re.compile(r"(^|\.)_\d+_$|\$")
_MS_BITS = 64


def viewer(netlist: Netlist, nets: dict[str, Any]) -> str:
    """A struct ``EveryNet``, with the head of a VCD file and the width and value of each code.

    Code 0 is the place in the recording.
    """
    named = {
        tuple(name.split(".")): (netlist.word(net["bits"]), len(net["bits"]))
        for name, net in sorted(nets.items())
        if net["bits"] and not _MADE_UP.search(name)
    }
    codes = {word: code for code, word in enumerate(dict.fromkeys(named.values()), 1)}
    variables = {path: (word[1], codes[word]) for path, word in named.items()}
    head = "".join(f"{line}\n" for line in _head({("recording_ms",): (_MS_BITS, 0)} | variables))
    clocks = {netlist.inputs[pin]: pin for pin in ("clk", "sck")}
    lines = [
        "struct EveryNet : EdgeByEdge {",
        f"static constexpr const char *HEAD = {json.dumps(head)};",
        f"static constexpr int WIDTHS[] = {{{_MS_BITS}, {', '.join(str(n) for _, n in codes)}}};",
        "void show(Wide *values, bool clk, bool sck) const {",
        *(
            f"const uint32_t {local(node)} = {clocks[node]};"
            if node in clocks
            else definition(node)
            for node in netlist.logic.among(cone_of(node for node, _ in codes))
            if node.op != "const" and node not in netlist.memories
        ),
        *(f"values[{code}] = {local(node)};" for (node, _), code in codes.items()),
        "}};",
    ]
    return "\n".join(lines) + "\n"


def _head(variables: dict[tuple[str, ...], tuple[int, int]]) -> Iterator[str]:
    yield "$timescale 1 ps $end"
    yield from _scope("top", variables)
    yield "$enddefinitions $end"


def _scope(name: str, variables: dict[tuple[str, ...], tuple[int, int]]) -> Iterator[str]:
    yield f"$scope module {name} $end"
    inner: dict[str, dict[tuple[str, ...], tuple[int, int]]] = {}
    for (first, *rest), (width, code) in variables.items():
        if rest:
            inner.setdefault(first, {})[tuple(rest)] = width, code
        else:
            yield f"$var wire {width} n{code} {first} $end"
    for each in inner.items():
        yield from _scope(*each)
    yield "$upscope $end"
