"""The hub's main loop. It takes a tick's words from the queue, in the sampler's order."""

from auricle.hdl.hub.program import ports
from auricle.hdl.hub.program.axes import Axes, judge_axes, take_axes
from auricle.hdl.hub.program.gains import (
    BCG,
    ECG,
    LIGHT,
    SECOND_LIGHT,
    Gains,
    levelled,
    prepare_gains,
    set_gains,
    watch,
)
from auricle.hdl.hub.program.light import Lights, prepare_lights, take_lights
from auricle.hdl.hub.program.ports import SENSOR
from auricle.hdl.hub.program.rates import (
    Clock,
    forget_record,
    note_evidence,
    note_r_wave,
    send_rate,
)
from auricle.hdl.hub.program.tracker import prepare_tracker, take_motion
from auricle.hdl.monitor.program import ports as monitor_ports
from auricle.hdl.monitor.program.ports import Kind
from auricle.hdl.monitor.program.record import Window
from auricle.hdl.monitor.program.windows import end_window, take_event
from auricle.spec import hub, monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.hub import gains
from auricle.spec.registers import WORD_BITS

_ELECTRICAL = SENSOR["ecg"] | SENSOR["bcg"]
_WORD = (1 << WORD_BITS) - 1
_FIRST_FILTERED = ptt.TAPS - 1


def main() -> None:
    prepare_gains()
    prepare_lights()
    prepare_tracker()
    _survey()
    Window.sample = 0
    Window.time = 0
    filling = _FIRST_FILTERED
    until_rate = hub.FIRST_RATE_TICKS
    until_block = gains.BLOCK_TICKS
    until_motion = hub.MOTION_TICKS
    while True:
        if monitor_ports.SENSORS[0] & _ELECTRICAL:
            _give_pair()
            if filling:
                filling -= 1
            else:
                _take_events()
        if monitor_ports.SENSORS[0] & SENSOR["light"]:
            take_lights()
        Clock.tick += 1
        Window.time += monitor.SAMPLE

        until_motion -= 1
        if not until_motion:
            until_motion = hub.MOTION_TICKS
            _take_motion()
            until_rate -= hub.MOTION_TICKS
            if not until_rate:
                until_rate = hub.RATE_TICKS
                send_rate()
            until_block -= hub.MOTION_TICKS
            if not until_block:
                until_block = gains.BLOCK_TICKS
                set_gains(monitor_ports.SENSORS[0] & SENSOR["bcg_in_mg"])
        Window.sample += 1
        if Window.sample == ports.WINDOW_TICKS[0]:
            _end_window()


def _survey() -> None:
    """The first block is read twice, so that even its first beat has the right gain."""
    for motion in range(gains.BLOCK_TICKS // hub.MOTION_TICKS):
        for tick in range(hub.MOTION_TICKS):
            _look(ECG, SENSOR["ecg"], motion + tick)
            _look(BCG, SENSOR["bcg"], motion + tick)
            _look(LIGHT, SENSOR["light"], motion + tick)
            _look(SECOND_LIGHT, SENSOR["second_light"], motion + tick)
        for _ in range(len(hub.AXES)):
            _look(SECOND_LIGHT, SENSOR["axes"], 1)  # Nothing uses this range.
    set_gains(monitor_ports.SENSORS[0] & SENSOR["bcg_in_mg"])
    ports.REWIND[0] = 0


def _look(at: int, sensor: int, later: int) -> None:
    if monitor_ports.SENSORS[0] & sensor:
        value = ports.WORDS[0]
        watch(at, value)
        if not later:
            Gains.last[at] = value


def _give_pair() -> None:
    ecg = _code(ECG, SENSOR["ecg"])
    bcg = _code(BCG, SENSOR["bcg"])
    ports.PAIR[ecg] = bcg


def _code(at: int, sensor: int) -> int:
    if not monitor_ports.SENSORS[0] & sensor:
        return ptt.MID_SCALE
    value = ports.WORDS[0]
    watch(at, value)
    return (levelled(at, value) >> gains.ECG.fraction) + ptt.MID_SCALE


def _take_events() -> None:
    """The PTT processor answers a pair with any R waves, and then with the filtered BCG."""
    while True:
        event = monitor_ports.EVENTS[0]
        take_event(event & _WORD)
        if not event & Kind.R_WAVE:
            break
        note_r_wave(event)
    if event > _WORD:
        note_evidence(event >> WORD_BITS)


def _take_motion() -> None:
    if monitor_ports.SENSORS[0] & SENSOR["axes"]:
        take_axes()
    if monitor_ports.SENSORS[0] & SENSOR["light"]:
        first = Lights.first_sum * hub.MEAN_FRACTION >> 15
        second = Lights.second_sum * hub.MEAN_FRACTION >> 15
        take_motion(first, second, Axes.value[0], Axes.value[1], Axes.value[2])
        Lights.first_sum = 0
        Lights.second_sum = 0


def _end_window() -> None:
    if monitor_ports.SENSORS[0] & _ELECTRICAL:
        _wait_for_results()
    judge_axes()
    forget_record()
    end_window()


def _wait_for_results() -> int:
    """They are whole once the PTT processor has said that the window is over."""
    return monitor_ports.EVENTS[0]
