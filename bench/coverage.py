"""Print how much of the Verilog each core's benches reach, and fail under the targets."""

import sys
from functools import partial
from itertools import chain
from pathlib import Path

from auricle.flow.jobs import in_threads
from auricle.sim.bench_runner import BLOCKS
from auricle.sim.coverage import measure

TARGETS = {"lines": 95, "toggles": 90}

if __name__ == "__main__":
    blocks = list(dict.fromkeys(chain(*(BLOCKS[core] for core in sys.argv[1:] or BLOCKS))))
    shares = in_threads(partial(measure, block, Path("build/coverage", block)) for block in blocks)
    found, short = dict(zip(blocks, shares, strict=True)), False
    for core in sys.argv[1:] or BLOCKS:
        for kind, target in TARGETS.items():
            each = {block: found[block][kind] for block in BLOCKS[core]}
            percent = 100 * sum(s.hit for s in each.values()) / sum(s.points for s in each.values())
            detail = ", ".join(f"{block} {s.hit}/{s.points}" for block, s in each.items())
            print(f"{core}: {percent:.1f}% of {kind} (target: {target}%); {detail}")
            short |= percent < target
    sys.exit(short)
