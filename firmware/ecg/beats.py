"""A window's R waves, and what the PTT processor made of them."""

from auricle.firmware import ports
from auricle.firmware.common.arithmetic import over, rate, signed_over, signed_word
from auricle.firmware.language import Array, State
from auricle.firmware.ports import PTT_FLAG, PTT_SAYS, SENSOR
from auricle.firmware.record.words import FLAG, WORD, Record, Window
from auricle.firmware.stillness.bcg import Stillness
from auricle.spec import monitor as spec
from auricle.spec.engine import events
from auricle.spec.ptt_processor import extended as ptt_extended


class Beats(State):
    """This window's R waves, each at its ``time`` in steps from the window's start."""

    count = 0
    time = Array(spec.MOST_BEATS)


def take_r_wave(event: int) -> int:
    """Return its time."""
    if event & events.R_WAVE.masks["flag"]:
        Record.flags |= FLAG["unlocked"]
    event >>= events.R_WAVE.lows["eighth"]
    eighths = (event & spec.EIGHTHS - 1) - (event & ptt_extended.MAX_AGE * spec.EIGHTHS)
    time = eighths * spec.MARK + Window.time - (spec.FILTER_DELAY + spec.SAMPLE // 2)
    if Beats.count < spec.MOST_BEATS:
        Beats.time[Beats.count] = time
        Beats.count += 1
    return time


def drop_noise() -> None:
    """The PTT processor disowns R waves that were no heart's."""
    if ports.PTT_STATUS.read() & PTT_FLAG["no_beat"]:
        Beats.count = 0


def measure_beats() -> None:
    """The monitor does not see the ECG itself, so it takes its detector's word."""
    if Beats.count > 1:
        span = Beats.time[Beats.count - 1] - Beats.time[0]
        Record.words[WORD["ecg_rate"]] = rate(Beats.count - 1, span)
        if ports.SENSORS.read() & SENSOR["asic"]:
            _judge_asic(over(span, Beats.count - 1, 0))
        else:
            if ports.PTT_VERDICT.read() & PTT_SAYS["confident"]:
                Record.verdict += FLAG["ecg_confident"]
            note_irregular()


def note_irregular() -> None:
    if ports.PTT_VERDICT.read() & PTT_SAYS["irregular"]:
        Record.verdict += FLAG["irregular"]


def _judge_asic(mean: int) -> None:
    """The ASIC shows no waveform, so only an even rhythm proves that it found every beat."""
    for at in range(1, Beats.count):
        if abs(Beats.time[at] - Beats.time[at - 1] - mean) > mean >> spec.EVEN_SHIFT:
            Record.verdict += FLAG["irregular"]
            return
    if Record.flags & FLAG["unlocked"] or Beats.count < spec.FEWEST_BEATS:
        return
    if mean * (Beats.count + spec.SPARE_INTERVALS) >= Window.time:
        Record.verdict += FLAG["ecg_confident"]


def measure_j() -> None:
    if not ports.RJ.read() or Record.words[WORD["summed"]] & PTT_FLAG["j_on_edge"]:
        return
    Record.words[WORD["rj"]] = (ports.IJ.read() << 8) + ports.RJ.read()
    Record.words[WORD["rj_ms"]] = ports.RJ_MS.read()
    if ports.PTT_VERDICT.read() & PTT_SAYS["rj_jumped"]:
        Record.verdict += FLAG["rj_jumped"]
    height = signed_word(ports.J_HEIGHT.read())
    height = signed_over(
        height, ports.PTT_STATUS.read() >> 8, ptt_extended.BEAT_SHIFT + spec.J_SHIFT
    )
    height -= signed_over(Stillness.total, Window.sample, spec.J_SHIFT)
    if height > 0:
        Record.words[WORD["j_amplitude"]] = height
