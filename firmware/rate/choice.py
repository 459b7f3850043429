"""The heart rate of the last 8 s, from the best of the sensors."""

from auricle.firmware import ports
from auricle.firmware.ecg.witness import Ecg, hear_recent_beats
from auricle.firmware.language import State
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.rate.light_witness import is_tracker_believed
from auricle.firmware.rate.tracker import Tracker, measure_rate, steer
from auricle.spec import hub, monitor
from auricle.spec.hub import witnesses

_CONFIDENT = hub.RATE.masks["confident"]
_FROM = {name: hub.RATE.encode(source=n) for n, name in enumerate(monitor.SOURCES, 1)}
_SHIFT = monitor.RATE_SHIFT - hub.RATE_SHIFT


class LastWindow(State):
    bcg_rate = 0


def send_rate() -> None:
    hear_recent_beats()
    word = 0
    if Ecg.rate:
        word = (Ecg.rate >> _SHIFT) + _FROM["ecg"] + Ecg.sure * _CONFIDENT
    if ports.HUB_SENSORS.read() & HUB_SENSOR["light"]:
        measure_rate()
        is_believed = is_tracker_believed()
        if Ecg.is_heart and abs(Ecg.rate - Tracker.rate) > witnesses.DISPUTED_RATE:
            is_believed = False
        if Ecg.sure:
            steer(Ecg.rate)
        elif Tracker.rate and (is_believed or not Ecg.rate):
            word = (Tracker.rate >> _SHIFT) + _FROM["ppg"] + is_believed * _CONFIDENT
    elif LastWindow.bcg_rate and not ports.HUB_SENSORS.read() & HUB_SENSOR["ecg"]:
        word = (LastWindow.bcg_rate >> _SHIFT) + _FROM["bcg"]
    ports.RATE.write(word)
