"""Specialising CXXRTL's output for one clock edge at a time.

CXXRTL evaluates the whole design and compares every flip-flop at each edge of any clock, and a
pair of samples takes 160 edges. Here the same statements go into a template over the edge, with
the next state in local variables, so the C++ compiler drops whatever an edge cannot change.
"""

import re
from collections import defaultdict

from auricle.spec.errors import ToolError

_EVAL = re.compile(r"::eval\(.*?\n\tbool converged = true;\n(.*?)\treturn converged;", re.DOTALL)
_EDGE_FLAG = re.compile(r"\tbool \w+edge_\w+ = .*\n")
_ASYNC_RESET = re.compile(
    r"\tif \((\S+) == value<1> \{1u\}\) \{\n\t\t(\w+)\.next = (value<\d+>\{\w+\});\n\t\}\n"
)
_WRITE = re.compile(r"(memory_\w+)\.update\(")


def specialise(source: str) -> str:
    """A subclass ``Core`` of the design in ``source``, with a method ``step<edges...>()``."""
    found = _EVAL.search(source)
    if not found:
        raise ToolError("the design does not settle in one pass; remove its combinational feedback")
    wires = re.findall(r"wire<\d+> (\w+);", source)
    memories = re.findall(r"memory<\d+> (\w+) ", source)

    # Each reset is tested once, not once for every flip-flop.
    resets: dict[str, str] = defaultdict(str)
    for condition, wire, value in _ASYNC_RESET.findall(found[1]):
        resets[condition] += f"{wire}.curr = {value}; "
    logic = _ASYNC_RESET.sub("", _EDGE_FLAG.sub("", found[1])).replace(".next", "_next")

    lines = [
        "struct Core : cxxrtl_design::p_core {",
        "template <bool posedge_p_clk, bool posedge_p_sck, bool negedge_p_sck>",
        "__attribute__((flatten, noinline)) void step() {",
        "using namespace cxxrtl_yosys;",
        *(f"auto {wire}_next = {wire}.curr;" for wire in wires),
        _WRITE.sub(r"queue_if_enabled(\1, ", logic),
        *(
            f"const bool reset{index} = bool({condition});"
            for index, condition in enumerate(resets)
        ),
        *(f"{wire}.curr = {wire}_next;" for wire in wires),
        *(f"if (reset{index}) {{ {values}}}" for index, values in enumerate(resets.values())),
        *(f"commit_writes({memory});" for memory in memories),
        "}};",
    ]
    return "\n".join(lines) + "\n"
