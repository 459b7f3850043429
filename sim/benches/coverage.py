"""What Verilator counted during a bench."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from auricle.flow.tools import cached_yosys
from auricle.flow.verilog import Design
from auricle.sim.benches import simulators
from auricle.sim.benches.catalogue import block_design
from auricle.sim.benches.runner import run_bench
from auricle.spec.errors import DeviceError

# The bench's own Verilog and Verilator's, and the cores that lie within the monitor and the hub.
_NOT_OWN = re.compile(
    r"board|ecg_system|std|semaphore|process|(monitor_sensors|hub_engine)_(ppg|ptt|ecg)\w*"
    r"|live_hub_block_hub\w*"
)


class Share(NamedTuple):
    """``tied`` more points are on bits that are wired to a constant, and so cannot toggle."""

    hit: int
    points: int
    tied: int


def read_counts(folder: Path) -> list[tuple[dict[str, str], int]]:
    """Each point's keys and count. ``page`` is its kind and module; ``o`` names its signal."""
    points = re.findall(r"^C '(.*)' (\d+)$", (folder / "coverage.dat").read_text(), re.M)
    return [
        (dict(re.findall("\x01(\\w+)\x02([^\x01]*)", keys)), int(count)) for keys, count in points
    ]


def measure(block: str, folder: Path) -> dict[str, Share]:
    """Lines and branches, and each bit's rise and fall."""
    simulator, design = simulators.choose("verilator"), block_design(block)
    result = run_bench(block, design, simulator, 1, folder, counting=True)
    if result.failures:
        raise DeviceError(result.failures[0])
    hit, points, tied, constants = (
        Counter[str](),
        Counter[str](),
        Counter[str](),
        _constants(design),
    )
    for keys, count in read_counts(folder):
        kind, module = keys["page"].split("/")
        if not _NOT_OWN.fullmatch(module):
            kind = "toggles" if kind == "v_toggle" else "lines"
            hit[kind] += count > 0
            is_tied = kind == "toggles" and not count and _bit(keys) in constants
            (tied if is_tied else points)[kind] += 1
    return {kind: Share(hit[kind], points[kind], tied[kind]) for kind in ("lines", "toggles")}


def _bit(keys: dict[str, str]) -> tuple[str, int]:
    """A toggle's net, as Yosys names it once flattened, and its bit."""
    path = re.sub(r"^(board\.core|\w+)\.?", "", f"{keys['h']}.{keys['o'].partition(':')[0]}")
    net, _, bit = re.sub("__0([0-9a-fA-F]{2})", lambda c: chr(int(c[1], 16)), path).partition("[")
    return net, int(bit.partition("]")[0] or 0)


def _constants(design: Design) -> set[tuple[str, int]]:
    verilog = design.verilog.partition("endmodule")[2] if design.name == "board" else design.verilog
    script = (
        "read_verilog design.v; hierarchy -auto-top; proc -noopt; flatten; write_json nets.json"
    )
    folder = cached_yosys("nets", script, {"design.v": verilog})
    nets = json.loads((folder / "nets.json").read_text())
    top = next(each for each in nets["modules"].values() if "top" in each["attributes"])
    return {
        (name, index)
        for name, net in top["netnames"].items()
        for index, bit in enumerate(net["bits"])
        if bit in ("0", "1")
    }
