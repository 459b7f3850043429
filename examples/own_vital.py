"""Two vitals of one's own for the hub. docs/firmware.md says how to run and load them."""

from auricle.firmware import STEP_HZ, Beats, Own, State

JOLT_MG = 1500


class Jolts(State):
    count = 0
    is_over = 0


def each_motion(x_mg: int, y_mg: int, z_mg: int) -> None:
    """Count each time that any axis passes the limit."""
    is_over = max(abs(x_mg), max(abs(y_mg), abs(z_mg))) > JOLT_MG
    if is_over and not Jolts.is_over:
        Jolts.count += 1
    Jolts.is_over = is_over


def each_window() -> None:
    """The longest time between two R waves in ms, and the jolts."""
    longest = 0
    for beat in range(1, Beats.count):
        longest = max(longest, Beats.time[beat] - Beats.time[beat - 1])
    Own.words[0] = longest // (STEP_HZ // 1000)
    Own.words[1] = Jolts.count
    Jolts.count = 0
