"""Simulation of the exported Verilog: cocotb benches, and compiled replay of recordings."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from auricle.sim.bench_runner import verify
    from auricle.sim.calibrating import calibrate
    from auricle.sim.inspecting import info
    from auricle.sim.replay.pipeline import run
    from auricle.sim.scoring import score

__all__ = ["calibrate", "info", "run", "score", "verify"]
_HOMES = ("calibrating", "inspecting", "replay.pipeline", "scoring", "bench_runner")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Every bench imports this package, and would else spend seconds importing the replay."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[__all__.index(name)]}"), name)
