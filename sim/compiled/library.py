"""From a design and a harness in C++ to a loaded library."""

import ctypes
import json
import logging
import platform
from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from pathlib import Path

from auricle.flow.cache import cached, code_digest
from auricle.flow.dead_time import without_delay
from auricle.flow.tools import YOSYS_VERSION, call, compiler, yosys
from auricle.flow.verilog import Design
from auricle.sim.compiled import edges, every_net, netlist

_FLAGS = ("-std=c++17", "-O2", "-fno-tree-vectorize", "-fvisibility=hidden", "-shared", "-fPIC")
_FLATTEN = "proc; flatten -noscopeinfo; opt_clean; memory_collect; write_json core.json"


def sources_in(package: str, *names: str) -> dict[str, str]:
    return {name: (files(package) / name).read_text() for name in names}


def load(design: Design, harness: Mapping[str, str], *, with_waves: bool = False) -> ctypes.CDLL:
    """``harness`` has the text of each file. The first is compiled, and includes ``design.h``."""
    script = f"read_verilog design.v; hierarchy -top {design.name}; {_FLATTEN}"

    def prepare(folder: Path) -> None:
        logging.getLogger("auricle").info("Compiling %s for replay.", design.name)
        yosys(script, folder)
        module = json.loads((folder / "core.json").read_text())["modules"][design.name]
        flat = netlist.Netlist(module)
        (folder / "edges.h").write_text(edges.specialise(flat))
        if with_waves:
            (folder / "every_net.h").write_text(every_net.viewer(flat, module["netnames"]))

    return compiled(
        {**harness, "design.v": without_delay(design.verilog)},
        ("-DWAVES", "-O1") * with_waves,
        prepare,
        [YOSYS_VERSION, script, code_digest("sim.compiled")],
    )


def compiled(
    harness: Mapping[str, str],
    flags: Sequence[str] = (),
    prepare: Callable[[Path], object] = lambda folder: None,
    inputs: Sequence[str] = (),
) -> ctypes.CDLL:
    """``prepare`` writes whatever else the harness includes, which depends on ``inputs``."""
    command = [*compiler(), *_FLAGS, *flags, next(iter(harness)), "-o", "core.so"]
    sources = {**sources_in(__package__, "design.h"), **harness}

    def build(folder: Path) -> None:
        for name, text in sources.items():
            (folder / name).write_text(text)
        prepare(folder)
        call("c++", command, folder)

    folder = cached("replay", [platform.machine(), *inputs, *command, *sources.values()], build)
    return ctypes.CDLL(str(folder / "core.so"))
