from auricle.analysis.calibrate import calibrate
from auricle.analysis.info import info
from auricle.analysis.run import run
from auricle.analysis.score import score
from auricle.sim.benches.suite import verify

__all__ = ["calibrate", "info", "run", "score", "verify"]
