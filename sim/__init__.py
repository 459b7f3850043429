"""Simulation of the exported Verilog: cocotb benches, the compiled engine, and closed loops.

The verbs of ``auricle.analysis`` are released under this package's name, so they are handed on
from here. That happens on first use, which keeps the floors in order and a bench quick to start.
"""

import importlib

_HOMES = {
    "calibrate": "auricle.analysis.calibrate",
    "info": "auricle.analysis.info",
    "run": "auricle.analysis.run",
    "score": "auricle.analysis.score",
    "trend": "auricle.report.trend_files",
    "verify": "auricle.sim.benches.suite",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
