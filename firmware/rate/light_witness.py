"""What the hub's light says of the heart rate. The tracker and the pulses check each other."""

from auricle.firmware import ports
from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import State
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.rate.tracker import Tracker
from auricle.firmware.record.words import FLAG, ONE, WORD, Record, Window
from auricle.spec import monitor
from auricle.spec.hub import witnesses as spec
from auricle.spec.monitor import pulses


class Tracked(State):
    """The tracker's rates that lie in this window, and how many were confident or clear."""

    count = 0
    total = 0
    lowest = 0
    highest = 0
    confident = 0
    clear = 0


class Vouched(State):
    """The rate that the last window's pulses were sure of, for as long as the tracker shows it.

    A tracked rate up to ``half`` may have missed the weak ones among them.
    """

    rate = 0
    half = 0


def is_tracker_believed() -> bool:
    """Of its new rate."""
    if Window.sample >= spec.OWN_TICKS and Tracker.rate:
        if not Tracked.count:
            Tracked.lowest = Tracked.highest = Tracker.rate
        Tracked.count += 1
        Tracked.total += Tracker.rate
        Tracked.lowest = min(Tracker.rate, Tracked.lowest)
        Tracked.highest = max(Tracker.rate, Tracked.highest)
        Tracked.confident += Tracker.confident
        Tracked.clear += Tracker.is_clear
    if not Tracker.is_clear or abs(Tracker.rate - Vouched.rate) > monitor.AGREE_RATE:
        Vouched.rate = 0
    return Vouched.rate > 0 or (Tracker.confident > 0 and Tracker.rate > Vouched.half)


def hear_window_light() -> None:
    """An ECG that is sure has steered the tracker, which is then no witness of its own."""
    Vouched.rate = Record.words[WORD["ppg_rate"]] if Record.verdict & FLAG["ppg_confident"] else 0
    has_weak = Record.words[WORD["weak_pulses"]] & ONE["weak_pulses"]
    Vouched.half = spec.FASTEST_HALF if has_weak else 0
    if Tracked.count and not Record.verdict & FLAG["ecg_confident"]:
        _weigh(over(Tracked.total, Tracked.count, 0))
    Tracked.count = Tracked.total = Tracked.confident = Tracked.clear = 0


def _weigh(tracked: int) -> None:
    """The tracker needs an even rhythm, so unless it is sure it does not overrule uneven pulses."""
    found = Record.words[WORD["ppg_rate"]]
    is_uneven = Record.flags & FLAG["irregular_pulse"]
    is_moving = not Record.flags & FLAG["still"]
    agrees = abs(found - tracked) <= monitor.AGREE_RATE
    if Record.verdict & FLAG["ppg_confident"]:
        if not agrees and (Tracked.confident or not is_uneven):
            Record.verdict -= FLAG["ppg_confident"]
    elif (
        Tracked.confident == Tracked.count >= spec.FEWEST_TRACKED
        and Tracked.highest - Tracked.lowest <= spec.MOST_SPREAD
    ):
        Record.words[WORD["ppg_rate"]] = tracked
        may_be_arm = (
            tracked <= spec.FASTEST_ARM and not ports.HUB_SENSORS.read() & HUB_SENSOR["axes"]
        )
        if (agrees or not is_uneven) and not may_be_arm and tracked > Vouched.half:
            Record.verdict += FLAG["ppg_confident"]
        if not agrees:
            Record.words[WORD["red_ac"]] = 0
    elif (
        not is_uneven
        and found <= pulses.FASTEST
        and (is_moving or found + Tracked.confident + Tracked.clear)
    ):
        Record.words[WORD["ppg_rate"]] = tracked
