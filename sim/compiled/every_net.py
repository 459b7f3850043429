"""CXXRTL's code for a design in which every net keeps its name, so that waves can show it.

Simplifying leaves each net one name, and which it is decides when the engine updates an output.
So the design is simplified just as it is without waves, and the other names are then added back
as wires that nothing reads.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from auricle.flow.tools import yosys

_WIRE = re.compile(r"^  wire .*?\\(\S+)$", re.MULTILINE)
_MADE_UP = re.compile(r"(^|\.)_\d+_$")
_STATE = re.compile(r"^\t(?:/\*\w+\*/ )?wire<\d+> (\w+);", re.MULTILINE)
_INPUT = re.compile(r"^\t/\*input\*/ value<\d+> (\w+);", re.MULTILINE)
_MEMORY = re.compile(r"^\tmemory<\d+> (\w+) ", re.MULTILINE)


def write_cxxrtl(read: str, simplify: str, folder: Path) -> None:
    """Leave ``core.cc`` and ``state.h`` in ``folder``. The scripts make a flat module ``core``."""
    yosys(f"{read}; write_json nets.json; {simplify}; write_rtlil simple.il", folder)
    nets = json.loads((folder / "nets.json").read_text())["modules"]["core"]["netnames"]
    module = (folder / "simple.il").read_text().rstrip().removesuffix("end")
    lines = _lost_names(nets, set(_WIRE.findall(module)))
    (folder / "named.il").write_text("\n".join([module, *lines, "end\n"]))
    yosys("read_rtlil named.il; write_cxxrtl -g4 core.cc", folder)
    (folder / "state.h").write_text("\n".join(_copier((folder / "core.cc").read_text())) + "\n")


def _lost_names(nets: dict[str, Any], kept: set[str]) -> Iterator[str]:
    """RTLIL for each of ``nets`` that is not ``kept``, unless its logic is gone too."""
    sources: dict[int | str, str] = {"0": "1'0", "1": "1'1"}
    for name in sorted(kept & nets.keys()):
        for index, bit in enumerate(nets[name]["bits"]):
            sources.setdefault(bit, f"\\{name} [{index}]")
    for name, net in nets.items():
        wanted = not (name in kept or net["hide_name"] or _MADE_UP.search(name))
        if wanted and net["bits"] and all(bit in sources for bit in net["bits"]):
            if path := net["attributes"].get("hdlname"):
                yield f"  attribute \\hdlname {json.dumps(path)}"
            yield f"  wire width {len(net['bits'])} \\{name}"
            yield f"  connect \\{name} {{ {' '.join(sources[bit] for bit in net['bits'][::-1])} }}"


def _copier(source: str) -> Iterator[str]:
    """A C++ function that gives one instance of the design the state and inputs of another."""
    yield "inline void copy_state(Design &to, const Design &from) {"
    for name in _STATE.findall(source):
        yield f"to.{name}.curr = to.{name}.next = from.{name}.curr;"
    for name in _INPUT.findall(source):
        yield f"to.{name} = from.{name};"
    for name in _MEMORY.findall(source):
        yield f"std::copy_n(&from.{name}[0], from.{name}.depth, &to.{name}[0]);"
    yield "}"
