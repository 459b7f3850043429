"""What a bench found."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    """One test. Without a ``test`` it stands for a bench that did not run to its end."""

    test: str | None
    seconds: float
    failures: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class BenchResult:
    """One block's bench. It passed if ``failures`` is empty."""

    block: str
    simulator: str
    tests: int
    compared: int
    mismatches: int
    seconds: float
    failures: tuple[str, ...]
    seed: int
    cases: tuple[Case, ...]
    waves: Path | None
    target: str = "fpga"

    def how_to_repeat(self, case: Case) -> str:
        chosen = f"--block {self.block}" + (f" --test {case.test}" if case.test else "")
        chosen += f" --target {self.target}" if self.target != "fpga" else ""
        return f"Repeat it with: auricle sim {chosen} --sim {self.simulator} --seed {self.seed}"
