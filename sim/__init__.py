"""Simulation of the exported Verilog: cocotb benches, and compiled replay of recordings."""

from auricle.sim.bench_runner import verify
from auricle.sim.calibrating import calibrate
from auricle.sim.replay.pipeline import run
from auricle.sim.scoring import score

__all__ = ["calibrate", "run", "score", "verify"]
