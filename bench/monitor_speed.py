"""Time a replay of the whole monitor, golden check included, against the signal's own length."""

import sys
import time

from auricle.sim import run

if __name__ == "__main__":
    run(manoeuvre="sit_to_stand")  # This compiles, outside the timing.
    began = time.perf_counter()
    result = run(detector="asic")
    ratio = (time.perf_counter() - began) / result.rows[-1].end_s
    print(*result.mismatches, f"monitor: {ratio:.2f} of real time (target: under 1)", sep="\n")
    sys.exit(ratio >= 1 or bool(result.mismatches))
