"""Proof that synthesis keeps an exported core's behaviour, under any clocks and resets."""

import inspect
import re
from pathlib import Path
from typing import NamedTuple

from auricle.flow.cache import cached
from auricle.flow.dead_time import without_delay
from auricle.flow.formal import abc
from auricle.flow.ice40 import recipe
from auricle.flow.tools import YOSYS_VERSION
from auricle.flow.verilog import Design
from auricle.hdl.engine.processor import PRODUCT

TARGETS = {
    "generic": "synth -flatten -top top",
    "ice40": (
        "{ice40}; delete =A:blackbox =A:whitebox; "
        "read_verilog -defer -D ICE40_HX -D NO_ICE40_DEFAULT_ASSIGNMENTS +/ice40/cells_sim.v; "
        "hierarchy -top top; proc; flatten -wb"
    ),
}
# The ports of each memory, and of the multipliers of the processor and the spectrum, become the
# design's: what it is given is compared, and what it gives is free.
_CUT = (
    "read_verilog design.v; hierarchy -top {name}; rename -top top; proc -norom; flatten; "
    f"opt_clean; select -set wide w:*.{PRODUCT} %a %ci1 c:*spectrum* %u t:$mul %i; "
    "rename -wire -suffix _multiplier @wide; memory_collect; "
    "select -set cut t:$mem_v2 c:*_multiplier t:$mul %i; tee -q -o cut.txt select -list @cut; "
    "expose -evert @cut; opt_expr -mux_undef; opt_clean -purge; setundef -zero -init; "
    "write_rtlil cut.il"
)


class Equivalence(NamedTuple):
    """``verdict`` is ``proved``, ``different`` or ``unknown``."""

    verdict: str
    cut: tuple[str, ...]


def check(design: Design, target: str, *, fault: str = "") -> Equivalence:
    """``fault`` is a Yosys command that spoils the netlist, to show that the proof can fail."""
    cut = _CUT.format(name=design.name)

    def prepare(folder: Path) -> None:
        (folder / "design.v").write_text(without_delay(design.verilog))
        abc.to_aiger(folder, cut, "-symbols gold.aig")

    gold = cached("cut", [YOSYS_VERSION, cut, inspect.getsource(abc), design.verilog], prepare)
    ice40 = recipe(design.name, "top")
    steps = (
        "read_rtlil cut.il",
        TARGETS[target].format(ice40=ice40.script),
        fault,
    )
    script = "; ".join(filter(None, steps))

    def prove(folder: Path) -> list[str]:
        for name in ("cut.il", "gold.aig"):
            (folder / name).write_bytes((gold / name).read_bytes())
        ice40.write_files(folder)
        abc.to_aiger(folder, script, "-symbols gate.aig")
        return [abc.verdict(folder, "miter", "miter gold.aig gate.aig")]

    (verdict,) = abc.remembered("equiv", [gold.name, script, *ice40.files.values()], prove)
    cells = re.findall(r"top/(\S+)", (gold / "cut.txt").read_text())
    return Equivalence(verdict.replace("reached", "different"), tuple(sorted(cells)))
