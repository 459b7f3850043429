"""Running a circuit in ngspice, with tolerances that suit femtoamperes."""

import re
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from auricle.flow.cache import cached
from auricle.flow.tools import call, require
from auricle.spec.errors import ToolError

Waves = dict[str, NDArray[np.float64]]

# The default gmin alone would leak twenty times as much as the transistors.
_OPTIONS = "gmin=1e-18 chgtol=1e-18 vntol=1e-7 reltol=5e-4 method=gear temp=25"
_SETTINGS = "set num_threads=1\nset ng_nomodcheck\n"


def simulate(lines: Sequence[str], tolerance_a: float = 1e-17) -> Waves:
    """The saved vectors of the deck's one analysis, by names such as ``time`` and ``v(node)``."""
    options = f".option {_OPTIONS} abstol={tolerance_a:.1g}"
    deck = "\n".join(["auricle", options, *lines, ".end\n"]).lower()

    def build(folder: Path) -> None:
        (folder / "deck.cir").write_text(deck)
        (folder / ".spiceinit").write_text(_SETTINGS)
        call("ngspice", [_program(), "-b", "-r", "waves.raw", "deck.cir"], folder)
        if re.search("(?i)aborted|timestep too small", (folder / "ngspice.log").read_text()):
            raise ToolError(f"ngspice gave up; see {folder / 'ngspice.log'} for the reason")
        heading, _, data = (folder / "waves.raw").read_bytes().partition(b"Binary:\n")
        names = re.findall(r"(?m)^\t\d+\t(\S+)", heading.decode())
        # A sweep has thousands of runs, so no more of one is kept than is needed.
        for path in list(folder.iterdir()):
            path.unlink()
        values = np.frombuffer(data).reshape(-1, len(names)).T.astype(np.float32)
        np.savez_compressed(folder / "waves.npz", names=names, values=values)

    with np.load(cached("spice", [_version(), _SETTINGS, deck], build) / "waves.npz") as kept:
        return dict(zip(kept["names"].tolist(), kept["values"].astype(float), strict=True))


def _program() -> str:
    return require("ngspice", "install it (Debian: apt install ngspice)")


@cache
def _version() -> str:
    return subprocess.run([_program(), "-v"], capture_output=True, text=True).stdout
