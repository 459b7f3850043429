"""Print how much of the Verilog each core's benches reach, and fail under the targets."""

import sys
from functools import partial
from itertools import chain
from pathlib import Path

from auricle.flow.jobs import in_threads
from auricle.sim.benches.catalogue import BLOCKS
from auricle.sim.benches.coverage import measure

TARGETS = {"lines": 95, "toggles": 90}

if __name__ == "__main__":
    blocks = list(dict.fromkeys(chain(*(BLOCKS[core] for core in sys.argv[1:] or BLOCKS))))
    shares = in_threads(partial(measure, block, Path("build/coverage", block)) for block in blocks)
    found, short = dict(zip(blocks, shares, strict=True)), False
    for core in sys.argv[1:] or BLOCKS:
        for kind, target in TARGETS.items():
            each = {block: found[block][kind] for block in BLOCKS[core]}
            hit, points, tied = map(sum, zip(*each.values(), strict=True))
            detail = ", ".join(f"{block} {s.hit}/{s.points}" for block, s in each.items())
            with_tied = f", {100 * hit / (points + tied):.1f}% counting constants" * bool(tied)
            print(f"{core}: {100 * hit / points:.1f}% of {kind} (target: {target}%){with_tied}")
            print(f"  {detail}")
            short |= 100 * hit < target * points
    sys.exit(short)
