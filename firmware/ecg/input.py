"""What the hub's raw ECG shows that the PTT processor cannot see in its codes."""

from auricle.firmware.inputs.gains import ECG, Gains
from auricle.firmware.language import State
from auricle.spec.hub import witnesses as spec


class Held(State):
    """How long it has kept one value. ``lately`` has a bit for the time since each last R wave."""

    ticks = 0
    lately = 0


class Jolts(State):
    """This block's steps, added in eights. ``lately`` has a bit for each of the last two."""

    total = 0
    steepest = 0
    lately = 0


class Steepest(State):
    since_r_wave = 0


def watch_ecg(value: int) -> None:
    step = abs(value - Gains.last[ECG])
    if step:
        Held.ticks = 0
        Jolts.total += step >> 3
        if step > Jolts.steepest:
            Jolts.steepest = step
        if step > Steepest.since_r_wave:
            Steepest.since_r_wave = step
    elif Held.ticks < spec.HELD_TICKS:
        Held.ticks += 1
    else:
        Held.lately |= 1


def end_ecg_block() -> None:
    """Before its gain is set."""
    span = Gains.high[ECG] - Gains.low[ECG]
    is_steep = Jolts.steepest << 2 > span * spec.JOLT_QUARTERS
    is_jolted = is_steep and Jolts.total < Jolts.steepest * (spec.JOLT_SHARE >> 3)
    Jolts.lately = (Jolts.lately << 1) + is_jolted & 3
    Jolts.steepest = 0
    Jolts.total = 0


def was_blind() -> int:
    """At an R wave. Each is known a little late, so a hold counts for two of them."""
    lately = Held.lately
    Held.lately = lately << 1 & 3
    return lately
