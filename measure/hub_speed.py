"""Time a replay of the hub, golden check included, against the signal's own length."""

import sys
import time

from auricle.sim import run

TARGET = 60

if __name__ == "__main__":
    run(core="hub")  # This compiles, outside the timing.
    began = time.perf_counter()
    result = run(core="hub", manoeuvre="run")
    speed = result.rows[-1].end_s / (time.perf_counter() - began)
    print(*result.mismatches, f"hub: {speed:.0f} times real time (target: {TARGET})", sep="\n")
    sys.exit(speed < TARGET or bool(result.mismatches))
