"""Plant random faults in each core's Verilog, and count how many its top-level bench finds.

All of a core's mutants are built into one simulator, and a plusarg chooses among them. The blocks'
own benches have no say, so this is a lower bound on what `make sim` would find.
"""

import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.flow.verilog import Design
from auricle.sim.bench_runner import run_bench
from auricle.sim.netlists import top_bench, with_core
from auricle.spec.cores import builds_of

MUTANTS, SEED, TARGET = 100, 1, 90
_CHOOSER = 'reg [7:0] mutant = 0; initial if ($value$plusargs("mutant=%d", mutant));'


def survivors(core: str, build: str) -> list[str]:
    faults: list[str] = []

    def mutated(design: Design) -> str:
        script = (
            f"read_verilog design.v; prep -flatten -top {design.name}; "
            f"mutate -list {MUTANTS} -seed {SEED} -ctrl mutant 8 1 -o faults.ys; script faults.ys; "
            f"delete -port {design.name}/mutant; write_verilog -noattr mutated.v"
        )

        def make(folder: Path) -> None:
            (folder / "design.v").write_text(design.verilog)
            yosys(script, folder)

        folder = cached("mutants", [YOSYS_VERSION, script, design.verilog], make)
        faults.extend((folder / "faults.ys").read_text().splitlines())
        return (folder / "mutated.v").read_text().replace("wire [7:0] mutant;", _CHOOSER)

    design, bench = with_core(core, build, mutated), top_bench(core, build)

    def passes(mutant: int) -> bool:
        folder = Path("build/mutate", f"{core}-{build}", str(mutant))
        extra = [f"+mutant={mutant}"]
        return not run_bench(bench, design, "verilator", 1, folder, plusargs=extra).failures

    if not passes(0):
        sys.exit(f"{core}, {build}: the bench fails with no fault chosen")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        survived = pool.map(passes, range(1, MUTANTS + 1))
    shown = (" ".join(re.findall(r"-(?:mode|wire|wirebit|cell) (\S+)", each)) for each in faults)
    return [fault for fault, alive in zip(shown, survived, strict=True) if alive]


if __name__ == "__main__":
    # The first failure settles it, and a mutant that hangs the bench has been found too.
    os.environ |= {"COCOTB_MAX_FAILURES": "1", "SIM_CMD_PREFIX": "timeout 180"}
    short = False
    for each, its_build in builds_of(sys.argv[1:]):
        alive = survivors(each.name, its_build)
        killed = MUTANTS - len(alive)
        print(f"{each.name}, {its_build}: {killed} of {MUTANTS} killed (target: {TARGET})")
        print(*(f"  survived: {fault}" for fault in alive), sep="\n", flush=True)
        short |= killed < TARGET
    sys.exit(short)
