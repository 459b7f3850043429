"""The hub's further vitals, once a window has its verdict."""

from auricle.firmware.body.oxygen import measure_oxygen
from auricle.firmware.body.skin import judge_skin
from auricle.firmware.breathing.series import end_series
from auricle.firmware.breathing.spectra import measure_breathing
from auricle.firmware.intervals.marking import Intervals, end_marking
from auricle.firmware.intervals.queue import end_queue
from auricle.firmware.intervals.shapes import end_shapes
from auricle.firmware.intervals.sources import offer_window
from auricle.firmware.intervals.variability import measure_variability
from auricle.firmware.pulses.rhythm import Pulses
from auricle.firmware.rate.light_witness import Vouched
from auricle.firmware.record.words import FLAG, ONE, WORD, Record, Window
from auricle.firmware.rhythm.fibrillation import judge_rhythm
from auricle.firmware.rhythm.pauses import Silence, end_pauses
from auricle.spec import monitor
from auricle.spec.hub.beats import Rhythm


def measure_more() -> None:
    marks = Window.sample * monitor.EIGHTHS
    has_pulses = Vouched.rate > 0 and Record.verdict & FLAG["ppg_confident"] > 0
    is_believed = offer_window(has_pulses)
    rhythm = judge_rhythm() if is_believed else Rhythm.UNKNOWN
    is_sinus = is_believed > 0 and not Intervals.is_fibrillating
    if Silence.has_paused:
        rhythm = Rhythm.PAUSE
    Record.words[WORD["rhythm"]] += judge_skin() * ONE["skin"] + rhythm
    if is_sinus:
        measure_variability(marks)
    measure_breathing(is_sinus)
    is_confirmed = Record.verdict & FLAG["confident"] and Record.flags & FLAG["agree"]
    if Pulses.count and (is_confirmed or Record.verdict & FLAG["ppg_confident"]):
        measure_oxygen()

    end_shapes()
    end_marking(marks)
    end_queue(marks)
    end_series(marks)
    end_pauses(has_pulses)
