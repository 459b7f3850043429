"""The heart rate of the last 8 s, from the best of the sensors."""

from auricle.firmware import ports
from auricle.firmware.common.arithmetic import rate
from auricle.firmware.language import Array, State, wrapping
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.rate.tracker import Tracker, measure_rate, steer
from auricle.firmware.record.verdict import Rates
from auricle.spec import hub, monitor
from auricle.spec.engine.events import EVIDENCE, R_WAVE
from auricle.spec.ptt_processor import extended as ptt_extended

_PLACE = hub.R_WAVES_KEPT - 1
_CONFIDENT = hub.RATE.masks["confident"]
_FROM = {name: hub.RATE.encode(source=n) for n, name in enumerate(monitor.SOURCES, 1)}
_SHIFT = monitor.RATE_SHIFT - hub.RATE_SHIFT


class Clock(State):
    """It wraps, so only differences mean anything."""

    tick = 0


class Heard(State):
    """A ring of the R waves' ticks, the PTT processor's votes and doubts, and what they come to."""

    first = 0
    count = 0
    tick = Array(hub.R_WAVES_KEPT)
    majority = 0
    in_doubt = 0
    doubted_at = 0
    sure = 0


def note_evidence(evidence: int) -> None:
    if evidence & EVIDENCE.masks["doubt"]:
        Heard.in_doubt = 1
        Heard.doubted_at = Clock.tick
    if evidence & EVIDENCE.masks["for_heart"] and Heard.majority < hub.MOST_MAJORITY:
        Heard.majority += 1
    if evidence & EVIDENCE.masks["for_noise"] and Heard.majority + hub.MOST_MAJORITY > 0:
        Heard.majority -= 1


def note_r_wave(event: int) -> None:
    age = event >> R_WAVE.lows["age"] & ptt_extended.MAX_AGE
    Heard.tick[Heard.first + Heard.count & _PLACE] = wrapping(Clock.tick - age)
    Heard.count += 1


def forget_record() -> None:
    """A window with a moving wearer leaves no rates."""
    Rates.count = 0


def send_rate() -> None:
    of_ecg = _ecg_rate()
    word = 0
    if of_ecg:
        word = (of_ecg >> _SHIFT) + _FROM["ecg"] + Heard.sure
    if ports.HUB_SENSORS.read() & HUB_SENSOR["light"]:
        measure_rate()
        if Heard.sure:
            steer(of_ecg)
        elif Tracker.rate and (Tracker.confident or not of_ecg):
            word = (Tracker.rate >> _SHIFT) + _FROM["ppg"] + Tracker.confident * _CONFIDENT
    elif Rates.count and not ports.HUB_SENSORS.read() & HUB_SENSOR["ecg"]:
        word = (Rates.highest >> _SHIFT) + _FROM["bcg"]
    ports.RATE.write(word)


def _ecg_rate() -> int:
    while Heard.count and wrapping(Clock.tick - _r_wave(0)) > hub.FIRST_RATE_TICKS:
        Heard.first = Heard.first + 1 & _PLACE
        Heard.count -= 1
    if wrapping(Clock.tick - Heard.doubted_at) > hub.FIRST_RATE_TICKS:
        Heard.in_doubt = 0
    Heard.sure = 0
    if Heard.count < monitor.FEWEST_BEATS or Heard.majority < 0:
        return 0
    if Heard.majority >= ptt_extended.LEAST_MAJORITY and not Heard.in_doubt:
        Heard.sure = _CONFIDENT
    span = wrapping(_r_wave(Heard.count - 1) - _r_wave(0))
    return rate(Heard.count - 1, span * monitor.SAMPLE)


def _r_wave(at: int) -> int:
    return Heard.tick[Heard.first + at & _PLACE]
