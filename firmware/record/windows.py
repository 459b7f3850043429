"""The PTT processor's events, and the work that ends each window."""

from auricle.firmware import ports
from auricle.firmware.bcg.samples import forget_bcg, measure_bcg, take_sample
from auricle.firmware.common.arithmetic import over
from auricle.firmware.ecg.beats import Beats, drop_noise, measure_j, take_r_wave
from auricle.firmware.language import Array
from auricle.firmware.own import each_window
from auricle.firmware.ports import PTT_FLAG, SENSOR
from auricle.firmware.pulses.measure import forget_pulses, measure_pulses
from auricle.firmware.pulses.rhythm import Pulses
from auricle.firmware.record.words import FLAG, WORD, Record, Window, send_record
from auricle.firmware.stillness.bcg import Stillness, forget_stillness, watch_sample
from auricle.firmware.transit.late_j import is_j_late, weigh_last_beat
from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt
from auricle.spec.engine import events
from auricle.spec.engine.events import Kind
from auricle.spec.registers import WORD_BITS

_MARK_OFFSET = 1 << WORD_BITS  # Makes a time positive.


def take_event(event: int) -> None:
    """An R wave, or a sample of the filtered BCG."""
    if event & Kind.R_WAVE:
        weigh_last_beat(take_r_wave(event))
        return
    if event & events.SAMPLE.masks["flag"]:
        Record.flags |= FLAG["missed"]
    if ports.SENSORS.read() & SENSOR["bcg"]:
        value = (event >> events.SAMPLE.lows["offset_value"]) - (ptt.FILTERED_MAX + 1)
        watch_sample(value)
        take_sample(value)


def measure_if_still() -> bool:
    """The vitals that need a wearer at rest."""
    drop_noise()
    Record.words[WORD["summed"]] = ports.PTT_STATUS.read()
    if is_j_late() and ports.RJ.read():
        Record.words[WORD["summed"]] |= PTT_FLAG["j_on_edge"]
    is_still = Stillness.restless <= spec.RESTLESS_SAMPLES
    measure_bcg(is_still)
    if not is_still:
        return False
    Record.flags |= FLAG["still"]
    measure_j()
    measure_pulses()
    return True


def send_window() -> None:
    each_window()
    _send_marks(Beats.time, Beats.count, 0, spec.MOST_BEATS)
    _send_marks(Pulses.time, Pulses.count, spec.MOST_BEATS, spec.MOST_PULSES)
    Record.words[WORD["beats"]] = (Pulses.count << 8) + Beats.count
    send_record()

    forget_stillness()
    forget_bcg()
    forget_pulses()
    Beats.count = 0
    Window.sample = 0
    Window.time = 0


def _send_marks(time: Array, count: int, first: int, words: int) -> None:
    for at in range(words):
        ports.MARKS.write(mark_of(time[at]) if at < count else 0, at=first + at)


def mark_of(time: int) -> int:
    """The nearest."""
    return over(time + (_MARK_OFFSET * spec.MARK + spec.MARK // 2), spec.MARK, 0) - _MARK_OFFSET
