"""What Verilator counted during a bench."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from auricle.sim import simulators
from auricle.sim.bench_runner import block_design, run_bench
from auricle.spec.errors import DeviceError

# The bench's own Verilog and Verilator's, and the three cores where they lie within the monitor.
_NOT_OWN = re.compile(r"board|ecg_system|std|semaphore|process|monitor_sensors_(ppg|ptt|ecg)\w*")


class Share(NamedTuple):
    hit: int
    points: int


def read_counts(folder: Path) -> list[tuple[dict[str, str], int]]:
    """Each point's keys and count. ``page`` is its kind and module; ``o`` names its signal."""
    points = re.findall(r"^C '(.*)' (\d+)$", (folder / "coverage.dat").read_text(), re.M)
    return [
        (dict(re.findall("\x01(\\w+)\x02([^\x01]*)", keys)), int(count)) for keys, count in points
    ]


def measure(block: str, folder: Path) -> dict[str, Share]:
    """Lines and branches, and each bit's rise and fall."""
    simulator = simulators.choose("verilator")
    result = run_bench(block, block_design(block), simulator, 1, folder, counting=True)
    if result.failures:
        raise DeviceError(result.failures[0])
    hit, points = Counter[str](), Counter[str]()
    for keys, count in read_counts(folder):
        kind, module = keys["page"].split("/")
        if not _NOT_OWN.fullmatch(module):
            kind = "toggles" if kind == "v_toggle" else "lines"
            hit[kind] += count > 0
            points[kind] += 1
    return {kind: Share(hit[kind], points[kind]) for kind in ("lines", "toggles")}
