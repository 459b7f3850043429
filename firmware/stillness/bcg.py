"""Whether the wearer keeps still, and the BCG's mean level."""

from auricle.firmware import ports
from auricle.firmware.language import State
from auricle.spec import monitor as spec


class Stillness(State):
    """``restless`` samples and the ``total`` of all, in this window."""

    baseline = 0
    restless = 0
    total = 0


def watch_sample(value: int) -> None:
    stray = value - (Stillness.baseline >> spec.BASELINE_SHIFT)
    Stillness.baseline += stray
    Stillness.total += value
    if abs(stray) > ports.STILL_LIMIT.read():
        Stillness.restless += 1


def forget_stillness() -> None:
    Stillness.restless = 0
    Stillness.total = 0
