"""The main loop, and the record that ends each window.

The program waits for each input in an order that its own count of time fixes. So its results do not
depend on how fast it runs, as long as its queues do not fill.
"""

from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program import ports
from auricle.hdl.monitor.program.arithmetic import median, over, rate
from auricle.hdl.monitor.program.bcg import Bcg, bcg_rate, forget_bcg, take_sample
from auricle.hdl.monitor.program.edges import (
    Edges,
    Light,
    raise_flags,
    skip_unfinished_entries,
    take_entry,
)
from auricle.hdl.monitor.program.ports import FLAG, R_EVENT, SAMPLE_EVENT, SENSOR, Kind
from auricle.hdl.monitor.program.pulses import (
    Beats,
    Pulses,
    arrival_time,
    pick_pulses,
    pulse_rate,
    transit_time,
)
from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as ptt_extended
from auricle.spec.registers import WORD_BITS

_WORD = {field.name: low // WORD_BITS for field, low in spec.RECORD.layout}
_EVENT_FLAG = 1 << R_EVENT["flag"].offset
_ON_EDGE = 1 << [field.name for field in spec.PTT_FLAGS].index("j_on_edge")
_FIRST_SAMPLE = ptt.TAPS - 1
_MARK_OFFSET = 1 << WORD_BITS  # Makes a time positive, and drops out of a word.


class Window(State):
    """``sample`` and ``time`` are those of the next sample."""

    sample = _FIRST_SAMPLE
    time = _FIRST_SAMPLE * spec.SAMPLE
    record = Array(spec.RECORD.words)


def main() -> None:
    if ports.SENSORS[0] & SENSOR["ppg"]:
        skip_unfinished_entries()
    while True:
        event = ports.EVENTS[0]
        if event & Kind.WINDOW_END:
            _end_window()
        elif event & Kind.R_WAVE:
            _take_r_wave(event)
        else:
            if event & _EVENT_FLAG:
                raise_flags(FLAG["missed"])
            if ports.SENSORS[0] & SENSOR["bcg"]:
                value = (event >> SAMPLE_EVENT["offset_value"].offset) - (ptt.FILTERED_MAX + 1)
                take_sample(value, Window.sample)
            while ports.SENSORS[0] & SENSOR["ppg"] and Light.time + spec.ENTRY_LAG <= Window.time:
                take_entry()
            Window.sample += 1
            Window.time += spec.SAMPLE


def _take_r_wave(event: int) -> None:
    if event & _EVENT_FLAG:
        raise_flags(FLAG["unlocked"])
    if Beats.count < spec.MOST_BEATS:
        event >>= R_EVENT["eighth"].offset
        eighths = (event & spec.EIGHTHS - 1) - (event & ptt_extended.MAX_AGE * spec.EIGHTHS)
        time = Window.time - (spec.FILTER_DELAY + spec.SAMPLE // 2)
        Beats.time[Beats.count] = eighths * spec.MARK + time
        Beats.count += 1


def _end_window() -> None:
    Pulses.count = 0
    if Bcg.restless <= spec.RESTLESS_SAMPLES:
        raise_flags(FLAG["still"])
        _measure_beats()
        pick_pulses()
        if Pulses.count < spec.FEWEST_PULSES or not _measure_pulses():
            Pulses.count = 0
        _compare_rates()
    _send_marks(Beats.time, Beats.count, 0, spec.MOST_BEATS)
    _send_marks(Edges.time, Pulses.count, spec.MOST_BEATS, spec.MOST_PULSES)

    Window.record[_WORD["valid"]] = Light.flags + FLAG["valid"]
    Window.record[_WORD["beats"]] = (Pulses.count << 8) + Beats.count
    Window.record[_WORD["summed"]] = ports.PTT_STATUS[0]
    Window.record[_WORD["lost"]] = ports.LOST[0]
    number = Window.record[_WORD["number"]]
    for word in range(spec.RECORD.words):
        ports.RECORD[word] = Window.record[word]
        Window.record[word] = 0
    Window.record[_WORD["number"]] = number + 1

    Light.time -= Window.time
    Light.flags = 0
    Window.sample = 0
    Window.time = 0
    Beats.count = 0
    Edges.count = 0
    Edges.red_dc = 0
    Edges.ir_dc = 0
    forget_bcg()


def _measure_beats() -> None:
    if Beats.count:
        span = Beats.time[Beats.count - 1] - Beats.time[0]
        Window.record[_WORD["ecg_rate"]] = rate(Beats.count - 1, span)
    Window.record[_WORD["bcg_rate"]] = bcg_rate(Window.sample)
    if not ports.PTT_STATUS[0] & _ON_EDGE:
        Window.record[_WORD["rj"]] = (ports.IJ[0] << 8) + ports.RJ[0]
        Window.record[_WORD["j_amplitude"]] = over(
            ports.J_AMPLITUDE[0], ports.PTT_STATUS[0] >> 8, ptt_extended.BEAT_SHIFT + spec.J_SHIFT
        )


def _measure_pulses() -> int:
    """Peaks of noise keep no steady rhythm, and no steady delay either. For them it returns 0."""
    pat = arrival_time()
    rj = (Window.record[_WORD["rj"]] & 255) * spec.SAMPLE
    transit = 0
    if not Beats.count:
        transit = transit_time()
    elif rj and pat > rj:
        transit = pat - rj
    beats_a_minute = pulse_rate()
    if not pat and not transit and Pulses.steady << 1 < Pulses.count - 2:
        return 0
    if Pulses.left_out:
        raise_flags(FLAG["irregular_pulse"])
    Window.record[_WORD["ppg_rate"]] = beats_a_minute
    Window.record[_WORD["pat"]] = pat
    Window.record[_WORD["ptt"]] = transit
    Window.record[_WORD["red_ac"]] = median(Edges.red_ac, Pulses.count)
    Window.record[_WORD["ir_ac"]] = median(Edges.ir_ac, Pulses.count)
    Window.record[_WORD["red_dc"]] = over(Edges.red_dc, Edges.count, 0)
    Window.record[_WORD["ir_dc"]] = over(Edges.ir_dc, Edges.count, 0)
    return 1


def _compare_rates() -> None:
    count = 0
    lowest = 0
    highest = 0
    for word in range(_WORD["ecg_rate"], _WORD["ppg_rate"] + 1):
        each = Window.record[word]
        if each:
            if each < lowest or not count:
                lowest = each
            if each > highest:
                highest = each
            count += 1
    if count > 1 and highest - lowest <= highest >> spec.AGREE_SHIFT:
        raise_flags(FLAG["agree"])


def _send_marks(time: Array, count: int, first: int, words: int) -> None:
    for at in range(words):
        mark = 0
        if at < count:
            mark = over(time[at] + (_MARK_OFFSET * spec.MARK + spec.MARK // 2), spec.MARK, 0)
        ports.MARKS[first + at] = mark
