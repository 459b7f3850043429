"""The PTT processor's events, and the work that ends each window."""

from auricle.hdl.monitor.language import Array
from auricle.hdl.monitor.program import ports
from auricle.hdl.monitor.program.arithmetic import over
from auricle.hdl.monitor.program.bcg import forget_bcg, measure_bcg, take_sample
from auricle.hdl.monitor.program.beats import Beats, drop_noise, measure_beats, take_r_wave
from auricle.hdl.monitor.program.ports import SAMPLE_EVENT, SENSOR, Kind
from auricle.hdl.monitor.program.pulses import forget_pulses, measure_pulses
from auricle.hdl.monitor.program.record import FLAG, WORD, Record, Window, raise_flags, send_record
from auricle.hdl.monitor.program.rhythm import Pulses
from auricle.hdl.monitor.program.stillness import Stillness, forget_stillness, watch_sample
from auricle.hdl.monitor.program.verdict import judge_rates
from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt
from auricle.spec.registers import WORD_BITS

_MARK_OFFSET = 1 << WORD_BITS  # Makes a time positive, and drops out of a word.


def take_event(event: int) -> None:
    """An R wave, or a sample of the filtered BCG."""
    if event & Kind.R_WAVE:
        take_r_wave(event)
        return
    if event & 1 << SAMPLE_EVENT["flag"].offset:
        raise_flags(FLAG["missed"])
    if ports.SENSORS[0] & SENSOR["bcg"]:
        value = (event >> SAMPLE_EVENT["offset_value"].offset) - (ptt.FILTERED_MAX + 1)
        watch_sample(value)
        take_sample(value)


def end_window() -> None:
    drop_noise()
    if Stillness.restless <= spec.RESTLESS_SAMPLES:
        raise_flags(FLAG["still"])
        measure_beats()
        measure_bcg()
        measure_pulses()
        judge_rates()
    _send_marks(Beats.time, Beats.count, 0, spec.MOST_BEATS)
    _send_marks(Pulses.time, Pulses.count, spec.MOST_BEATS, spec.MOST_PULSES)
    Record.words[WORD["beats"]] = (Pulses.count << 8) + Beats.count
    Record.words[WORD["summed"]] = ports.PTT_STATUS[0]
    send_record()

    forget_stillness()
    forget_bcg()
    forget_pulses()
    Beats.count = 0
    Window.sample = 0
    Window.time = 0


def _send_marks(time: Array, count: int, first: int, words: int) -> None:
    for at in range(words):
        mark = 0
        if at < count:
            mark = over(time[at] + (_MARK_OFFSET * spec.MARK + spec.MARK // 2), spec.MARK, 0)
        ports.MARKS[first + at] = mark
