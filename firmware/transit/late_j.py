"""Whether J comes after the PTT processor has stopped looking, so that it gives an earlier wave."""

from auricle.firmware.bcg.samples import Tallest, tallest_before
from auricle.firmware.language import State
from auricle.spec.monitor import bcg as spec


class Waves(State):
    """Sums over the window's beats, of the tallest peak within its reach and of that past it."""

    begun = 0
    last_r = 0
    within = 0
    past = 0


def weigh_last_beat(r_time: int) -> None:
    """At the next R wave, when all its peaks are known."""
    if Waves.begun:
        reach = Waves.last_r + spec.J_REACH
        tallest_before(reach, 0, spec.J_REACH)
        Waves.within += Tallest.height
        end = min(Waves.last_r + spec.LATEST_J, r_time)
        tallest_before(end, 0, end - reach - 1)
        Waves.past += Tallest.height
    Waves.begun = 1
    Waves.last_r = r_time


def is_j_late() -> bool:
    """As a window ends."""
    is_late = Waves.past > Waves.within
    Waves.begun = Waves.within = Waves.past = 0
    return is_late
