"""The hub's main loop. It takes a tick's words from the queue, in the sampler's order."""

from auricle.firmware import ports
from auricle.firmware.body.steps import count_steps
from auricle.firmware.breathing.series import AT, end_motion, take_level
from auricle.firmware.ecg.beats import Beats
from auricle.firmware.ecg.input import end_ecg_block, watch_ecg
from auricle.firmware.ecg.witness import hear_window_beats, note_evidence, note_r_wave
from auricle.firmware.inputs.gains import (
    BCG,
    ECG,
    LIGHT,
    SECOND_LIGHT,
    Gains,
    levelled,
    prepare_gains,
    set_gains,
)
from auricle.firmware.inputs.light import Lights, prepare_lights, take_lights
from auricle.firmware.intervals.shapes import keep_code, shape_r_wave
from auricle.firmware.intervals.sources import offer_sure_r_waves
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.rate.choice import LastWindow, send_rate
from auricle.firmware.rate.light_witness import hear_window_light
from auricle.firmware.rate.tracker import prepare_tracker, take_motion
from auricle.firmware.record.more import measure_more
from auricle.firmware.record.verdict import judge_rates
from auricle.firmware.record.windows import measure_if_still, send_window, take_event
from auricle.firmware.record.words import WORD, Record, Window
from auricle.firmware.rhythm.pauses import hear_r_wave, listen
from auricle.firmware.stillness.axes import Axes, judge_axes, take_axes
from auricle.firmware.transit.steady_rj import steady_rj
from auricle.spec import hub, monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.engine.events import R_WAVE, Kind
from auricle.spec.hub import gains
from auricle.spec.ptt_processor.extended import MAX_AGE
from auricle.spec.registers import WORD_BITS

_ELECTRICAL = HUB_SENSOR["ecg"] | HUB_SENSOR["bcg"]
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
        if ports.HUB_SENSORS.read() & _ELECTRICAL:
            _give_pair()
            if filling:
                filling -= 1
            else:
                _take_events(until_rate - hub.MOTION_TICKS + until_motion)
        if ports.HUB_SENSORS.read() & HUB_SENSOR["light"]:
            take_lights()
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
                end_ecg_block()
                set_gains(ports.HUB_SENSORS.read() & HUB_SENSOR["bcg_in_mg"])
        Window.sample += 1
        if Window.sample == ports.WINDOW_TICKS.read():
            _end_window()


def _survey() -> None:
    """The first block is read twice, so that even its first beat has the right gain."""
    for motion in range(gains.BLOCK_TICKS // hub.MOTION_TICKS):
        for tick in range(hub.MOTION_TICKS):
            _look(ECG, HUB_SENSOR["ecg"], motion + tick)
            _look(BCG, HUB_SENSOR["bcg"], motion + tick)
            _look(LIGHT, HUB_SENSOR["light"], motion + tick)
            _look(SECOND_LIGHT, HUB_SENSOR["second_light"], motion + tick)
        if ports.HUB_SENSORS.read() & HUB_SENSOR["axes"]:
            for _ in range(len(hub.AXES)):
                ports.SAMPLES.read()
    set_gains(ports.HUB_SENSORS.read() & HUB_SENSOR["bcg_in_mg"])
    ports.REWIND.write(0)


def _look(at: int, sensor: int, later: int) -> None:
    if ports.HUB_SENSORS.read() & sensor:
        first = Gains.last[at]
        levelled(at, ports.SAMPLES.read())  # With no gain yet, this only finds its range.
        if later:
            Gains.last[at] = first


def _give_pair() -> None:
    ecg = bcg = 0
    if ports.HUB_SENSORS.read() & HUB_SENSOR["ecg"]:
        value = ports.SAMPLES.read()
        watch_ecg(value)
        ecg = levelled(ECG, value) >> gains.ECG.fraction
        keep_code(ecg)
    if ports.HUB_SENSORS.read() & HUB_SENSOR["bcg"]:
        bcg = levelled(BCG, ports.SAMPLES.read()) >> gains.BCG.fraction
    ports.ECG.write(ecg + ptt.MID_SCALE)
    ports.BCG.write(bcg + ptt.MID_SCALE)


def _take_events(until_rate: int) -> None:
    """The PTT processor answers a pair with any R waves, and then with the filtered BCG."""
    while True:
        event = ports.EVENTS.read()
        if not event & Kind.R_WAVE:
            break
        age = event >> R_WAVE.lows["age"] & MAX_AGE
        hear_r_wave(age)
        shape_r_wave(age)
        note_r_wave(age, until_rate)
        take_event(event & _WORD)
    take_event(event & _WORD)
    if event > _WORD:
        note_evidence(event >> WORD_BITS, until_rate)
        offer_sure_r_waves(Beats.count - 1)  # The last may yet be taken back.


def _take_motion() -> None:
    if ports.HUB_SENSORS.read() & HUB_SENSOR["axes"]:
        take_axes()
        count_steps()
        for axis in range(len(hub.AXES)):
            take_level(axis + AT["x"], Axes.value[axis])
    if ports.HUB_SENSORS.read() & HUB_SENSOR["bcg"]:
        take_level(AT["bcg"], Gains.last[BCG])
    if ports.HUB_SENSORS.read() & HUB_SENSOR["light"]:
        first = Lights.first_sum * hub.MEAN_FRACTION >> 15
        second = Lights.second_sum * hub.MEAN_FRACTION >> 15
        take_motion(first, second, Axes.value[0], Axes.value[1], Axes.value[2])
        Lights.first_sum = 0
        Lights.second_sum = 0
        take_level(AT["light"], first)
    end_motion()
    listen()


def _end_window() -> None:
    if ports.HUB_SENSORS.read() & _ELECTRICAL:
        ports.EVENTS.read()  # The PTT processor's results are whole once it has ended its window.
    offer_sure_r_waves(Beats.count)
    judge_axes()
    measure_if_still()
    hear_window_beats()
    hear_window_light()
    judge_rates()
    measure_more()
    if not ports.HUB_SENSORS.read() & HUB_SENSOR["light"]:
        steady_rj()
    LastWindow.bcg_rate = Record.words[WORD["bcg_rate"]]
    send_window()
