"""A window's R waves, and what the PTT processor made of them."""

from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program import ports
from auricle.hdl.monitor.program.arithmetic import over, rate, signed_over, signed_word, size
from auricle.hdl.monitor.program.ports import PTT_FLAG, PTT_SAYS, R_EVENT, SENSOR
from auricle.hdl.monitor.program.record import FLAG, WORD, Record, Window, raise_flags
from auricle.hdl.monitor.program.stillness import Stillness
from auricle.spec import monitor as spec
from auricle.spec.ptt_processor import extended as ptt_extended


class Beats(State):
    count = 0
    time = Array(spec.MOST_BEATS)


def take_r_wave(event: int) -> None:
    if event & 1 << R_EVENT["flag"].offset:
        raise_flags(FLAG["unlocked"])
    if Beats.count < spec.MOST_BEATS:
        event >>= R_EVENT["eighth"].offset
        eighths = (event & spec.EIGHTHS - 1) - (event & ptt_extended.MAX_AGE * spec.EIGHTHS)
        time = Window.time - (spec.FILTER_DELAY + spec.SAMPLE // 2)
        Beats.time[Beats.count] = eighths * spec.MARK + time
        Beats.count += 1


def drop_noise() -> None:
    """The PTT processor disowns R waves that were no heart's."""
    if ports.PTT_STATUS[0] & PTT_FLAG["no_beat"]:
        Beats.count = 0


def measure_beats() -> None:
    if Beats.count > 1:
        span = Beats.time[Beats.count - 1] - Beats.time[0]
        Record.words[WORD["ecg_rate"]] = rate(Beats.count - 1, span)
        if ports.SENSORS[0] & SENSOR["asic"]:
            _judge_asic(over(span, Beats.count - 1, 0))
        else:
            if ports.PTT_VERDICT[0] & PTT_SAYS["confident"]:
                Record.verdict += FLAG["ecg_confident"]
            if ports.PTT_VERDICT[0] & PTT_SAYS["irregular"]:
                Record.verdict += FLAG["irregular"]
    if ports.RJ[0] and not ports.PTT_STATUS[0] & PTT_FLAG["j_on_edge"]:
        _measure_j()


def _judge_asic(mean: int) -> None:
    """The ASIC shows no waveform, so only an even rhythm proves that it found every beat."""
    for at in range(1, Beats.count):
        if size(Beats.time[at] - Beats.time[at - 1] - mean) > mean >> spec.EVEN_SHIFT:
            Record.verdict += FLAG["irregular"]
            return
    if Record.flags & FLAG["unlocked"] or Beats.count < spec.FEWEST_BEATS:
        return
    if mean * (Beats.count + spec.SPARE_INTERVALS) >= Window.time:
        Record.verdict += FLAG["ecg_confident"]


def _measure_j() -> None:
    Record.words[WORD["rj"]] = (ports.IJ[0] << 8) + ports.RJ[0]
    Record.words[WORD["rj_ms"]] = ports.RJ_MS[0]
    if ports.PTT_VERDICT[0] & PTT_SAYS["rj_jumped"]:
        Record.verdict += FLAG["rj_jumped"]
    height = signed_word(ports.J_HEIGHT[0])
    height = signed_over(height, ports.PTT_STATUS[0] >> 8, ptt_extended.BEAT_SHIFT + spec.J_SHIFT)
    height -= signed_over(Stillness.total, Window.sample, spec.J_SHIFT)
    if height > 0:
        Record.words[WORD["j_amplitude"]] = height
