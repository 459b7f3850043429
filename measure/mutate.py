"""Plant random faults in each core's blocks, and count how many their benches find.

A core's faults are shared among its benches by the number of cells that each answers for. All of a
bench's faults are built into one simulator, and a plusarg chooses among them. Only that one bench
has a say, so this is a lower bound on what `make sim` would find.
"""

import os
import random
import re
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from auricle.flow.cache import cached
from auricle.flow.jobs import in_threads
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.flow.verilog import Design
from auricle.sim.benches.catalogue import BLOCKS, block_design
from auricle.sim.benches.netlists import TOPS, with_core
from auricle.sim.benches.runner import run_bench

MUTANTS, SEED, TARGET = 100, 1, 90
# Instances of blocks that have a bench of their own, and the cores within the monitor.
_BENCHED = re.compile(
    r"\b(port|mailbox|restart|bridge|fifo|r_times|records|entries|mask|readings|beat|marks"
    r"|fir|detector|accumulator|finder|control|envelope|decider|screen"
    r"|sequencer|sar|decimator|feedback|tagger|packer|loader|timer|rhythm|calibrator"
    r"|vitals|processor|time_base|sampler|samples|spectrum|ptt|ppg|ecg)(\$\d+)?\."
)
_CHOOSER = 'reg [7:0] mutant = 0; initial if ($value$plusargs("mutant=%d", mutant));'


def _changed(block: str, change: Callable[[Design], str]) -> Design:
    if block in TOPS:
        return with_core(*TOPS[block], change)
    design = block_design(block)
    return replace(design, verilog=change(design))


def _after(design: Design, commands: str) -> Path:
    script = f"read_verilog design.v; prep -flatten -top {design.name}; {commands}"

    def make(folder: Path) -> None:
        (folder / "design.v").write_text(design.verilog)
        yosys(script, folder)

    return cached("mutants", [YOSYS_VERSION, script, design.verilog], make)


def possible_faults(block: str) -> list[str]:
    """Shuffled. Each inverts a bit of a cell's port, sticks it, or ties it to another."""
    faults: list[str] = []

    def gather(design: Design) -> str:
        folder = _after(design, f"mutate -list 3000 -seed {SEED} -o faults.ys")
        faults.extend((folder / "faults.ys").read_text().splitlines())
        return ""

    _changed(block, gather)
    own = [fault for fault in faults if not _BENCHED.search(_option(fault, "cell"))]
    return random.Random(SEED).sample(own, len(own))


def _option(fault: str, name: str) -> str:
    found = re.search(rf" -{name} (\S+)", fault)
    return found[1] if found else ""


def mutated(block: str, faults: list[str]) -> Design:
    def plant(design: Design) -> str:
        planted = (
            f"{fault.partition(' -wire')[0].partition(' -src')[0]} -ctrl mutant 8 {number}"
            for number, fault in enumerate(faults, 1)
        )
        writing = f"delete -port {design.name}/mutant; write_verilog -noattr mutated.v"
        verilog = (_after(design, "; ".join([*planted, writing])) / "mutated.v").read_text()
        return verilog.replace("wire [7:0] mutant;", _CHOOSER)

    return _changed(block, plant)


def passes(block: str, design: Design, mutant: int) -> bool:
    folder, chosen = Path("build/mutate", block, str(mutant)), [f"+mutant={mutant}"]
    return not run_bench(block, design, "verilator", 1, folder, plusargs=chosen).failures


def draw(core: str, faults: dict[str, list[str]]) -> Counter[str]:
    cells = [len({_option(fault, "cell") for fault in faults[block]}) for block in BLOCKS[core]]
    return Counter(random.Random(SEED).choices(BLOCKS[core], cells, k=MUTANTS))


def main(cores: list[str]) -> bool:
    faults = {block: possible_faults(block) for core in cores for block in BLOCKS[core]}
    drawn = {core: draw(core, faults) for core in cores}
    most = {block: max(each[block] for each in drawn.values()) for block in faults}
    designs = {block: mutated(block, faults[block][:n]) for block, n in most.items() if n}
    runs = [(block, mutant) for block in designs for mutant in range(most[block] + 1)]
    jobs = [partial(passes, block, designs[block], mutant) for block, mutant in runs]
    passed = dict(zip(runs, in_threads(jobs), strict=True))
    if broken := [block for block in designs if not passed[block, 0]]:
        sys.exit(f"with no fault chosen, these benches fail: {', '.join(broken)}")
    short = False
    for core, counts in drawn.items():
        alive = [(b, m) for b, n in counts.items() for m in range(1, n + 1) if passed[b, m]]
        print(f"{core}: {MUTANTS - len(alive)} of {MUTANTS} killed (target: {TARGET})")
        for block, mutant in alive:
            fault = faults[block][mutant - 1]
            shown = (_option(fault, name) for name in ("mode", "cell", "port", "portbit", "wire"))
            print(f"  survived in {block}, as {mutant}:", *shown)
        short |= MUTANTS - len(alive) < TARGET
    return short


if __name__ == "__main__":
    # The first failure settles it, and a mutant that hangs the bench has been found too.
    os.environ |= {"COCOTB_MAX_FAILURES": "1", "SIM_CMD_PREFIX": "timeout 300"}
    sys.exit(main(sys.argv[1:] or list(BLOCKS)))
