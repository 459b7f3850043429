"""Plant random faults in each core's blocks, and count how many their benches find.

A core's faults are shared among its benches by the number of cells that each answers for. All of a
bench's faults are built into one simulator, and a plusarg chooses among them. Only that one bench
has a say, so this is a lower bound on what `make sim` would find.
"""

import argparse
import os
import random
import re
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from auricle.flow.dead_time import without_delay
from auricle.flow.jobs import in_threads
from auricle.flow.tools import cached_yosys
from auricle.flow.verilog import Design
from auricle.sim.benches.catalogue import BLOCKS, block_design
from auricle.sim.benches.netlists import TOPS, with_core
from auricle.sim.benches.runner import run_bench

TARGET_PERCENT = 90
_READOUT = "records marks beat"
BENCHED = {
    "monitor": f"bridge vitals entries time_base ppg ptt ecg {_READOUT}",
    "vitals": "processor events frames",
    "hub": f"bridge sampler samples processor spectrum ptt {_READOUT}",
    "rate_tracker": "processor spectrum",
    "ptt_processor": "port restart mailbox control fir detector accumulator finder",
    "ptt_extended": "port restart mailbox r_times beat fir envelope decider screen finder "
    "verdict spikes j_wave",
    "envelope": "slow",
    "screen": "accumulator",
    "stream_detector": "fir detector",
    "ppg_core": "bridge fifo sequencer sar feedback decimator tagger packer",
    "register_bridge": "port mailbox",
    "stream_decimator": "filters",
    "ecg_digital": "port restart fifo readings loader timer rhythm calibrator",
    "live": "hub sensors host framer uart",
    "sensors": "light",
}
"""In each bench's design, the instances that another bench answers for."""
_ONLY_FIRMWARE = ("tracker",)  # Beside such instances, it holds nothing but the bench's wiring.
_UNBUILT = ("RD_SRST", "RD_ARST")  # Yosys's cell for a memory has these ports, and ours do not.
_CHOOSER = 'reg [7:0] mutant = 0; initial if ($value$plusargs("mutant=%d", mutant));'


def _changed(block: str, change: Callable[[Design], str]) -> Design:
    if block in TOPS:
        return with_core(*TOPS[block], change)
    design = block_design(block)
    return replace(design, verilog=change(design))


def _after(design: Design, commands: str) -> Path:
    script = f"read_verilog design.v; prep -flatten -top {design.name}; {commands}"
    return cached_yosys("mutants", script, {"design.v": without_delay(design.verilog)})


def possible_faults(block: str, seed: int) -> list[str]:
    """Shuffled. Each inverts a bit of a cell's port, sticks it, or ties it to another."""
    faults: list[str] = []

    def gather(design: Design) -> str:
        folder = _after(design, f"mutate -list 3000 -seed {seed} -o faults.ys")
        faults.extend((folder / "faults.ys").read_text().splitlines())
        return ""

    _changed(block, gather)
    benched = set(BENCHED.get(block, "").split())
    own = [
        fault
        for fault in faults
        if benched.isdisjoint(instances_around(fault)) and _option(fault, "port") not in _UNBUILT
    ]
    return random.Random(seed).sample(own, len(own))


def instances_around(fault: str) -> list[str]:
    """Amaranth numbers an instance that has the name of a signal."""
    return re.findall(r"(\w+)(?:\$\d+)?\.", _option(fault, "cell"))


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


def draw(
    blocks: Sequence[str], faults: Mapping[str, list[str]], count: int, seed: int
) -> Counter[str]:
    cells = [len({_option(fault, "cell") for fault in faults[block]}) for block in blocks]
    return Counter(random.Random(seed).choices(blocks, cells, k=count))


def main(names: Sequence[str], count: int, seed: int) -> bool:
    """Whether any of these cores or benches falls short."""
    groups = {
        name: [block for block in BLOCKS.get(name, (name,)) if block not in _ONLY_FIRMWARE]
        for name in names
    }
    faults = {block: possible_faults(block, seed) for each in groups.values() for block in each}
    drawn = {name: draw(blocks, faults, count, seed) for name, blocks in groups.items()}
    most = {block: max(each[block] for each in drawn.values()) for block in faults}
    if few := [block for block, n in most.items() if n > len(faults[block])]:
        sys.exit(f"these benches have too few places for faults: {', '.join(few)}")
    designs = {block: mutated(block, faults[block][:n]) for block, n in most.items() if n}
    sound = in_threads(partial(passes, block, design, 0) for block, design in designs.items())
    if broken := [block for block, passed in zip(designs, sound, strict=True) if not passed]:
        sys.exit(f"with no fault chosen, these benches fail: {', '.join(broken)}")
    runs = [(block, mutant) for block in designs for mutant in range(1, most[block] + 1)]
    jobs = [partial(passes, block, designs[block], mutant) for block, mutant in runs]
    passed = dict(zip(runs, in_threads(jobs), strict=True))
    short = False
    for name, counts in drawn.items():
        alive = [(b, m) for b, n in counts.items() for m in range(1, n + 1) if passed[b, m]]
        killed = count - len(alive)
        print(f"{name}, seed {seed}: {killed} of {count} killed (target: {TARGET_PERCENT}%)")
        for block, mutant in alive:
            fault = faults[block][mutant - 1]
            shown = (_option(fault, key) for key in ("mode", "cell", "port", "portbit", "wire"))
            print(f"  survived in {block}, as {mutant}:", *shown)
        short |= 100 * killed < TARGET_PERCENT * count
    return short


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CORE|BLOCK", help="Default: every core.")
    parser.add_argument("--seed", type=int, default=1, help="Another one draws fresh faults.")
    parser.add_argument("--faults", type=int, default=100, help="For each name; at most 255.")
    given = parser.parse_args()
    known = {block for blocks in BLOCKS.values() for block in blocks} - {*_ONLY_FIRMWARE}
    if unknown := [name for name in given.names if name not in known]:
        parser.error(f"no core or block with logic of its own is called {unknown[0]!r}")
    if given.seed < 1 or not 1 <= given.faults <= 255:
        parser.error("give a --seed of 1 or more, and from 1 to 255 --faults")
    # The first failure settles it, and a mutant that hangs the bench has been found too. The limit
    # is on the processor's time, so that a busy machine makes no bench look hung.
    os.environ |= {"COCOTB_MAX_FAILURES": "1", "SIM_CMD_PREFIX": "prlimit --cpu=300"}
    sys.exit(main(given.names or list(BLOCKS), given.faults, given.seed))
