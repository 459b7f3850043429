"""What the hub's ECG says of the heart rate. A window and the last 8 s are judged by one rule."""

from auricle.firmware.common.arithmetic import rate
from auricle.firmware.common.ranks import Ranks, rank
from auricle.firmware.ecg.beats import Beats, note_irregular
from auricle.firmware.ecg.input import Jolts, was_blind
from auricle.firmware.inputs.gains import ECG, Gains
from auricle.firmware.language import Array, State
from auricle.firmware.record.words import FLAG, WORD, Record, Window
from auricle.spec import hub, monitor
from auricle.spec.engine.events import EVIDENCE, R_WAVE
from auricle.spec.hub import gains
from auricle.spec.hub import witnesses as spec
from auricle.spec.ptt_processor import extended as ptt_extended

_SAID = EVIDENCE.masks
_PARTS = hub.RATE_SPAN_TICKS // hub.RATE_TICKS


class Ecg(State):
    """Its latest testimony."""

    rate = 0
    sure = 0


class Recent(State):
    """The R waves of the last 8 s, in steps from when the next rate is due, and their doubts.

    A beat is ``blind`` if samples were lost before it.
    """

    count = 0
    time = Array(spec.R_WAVES_KEPT)
    blind = Array(spec.R_WAVES_KEPT)
    doubts = Array(_PARTS)
    majority = 0


class InWindow(State):
    """The same for the window's R waves."""

    blind = Array(monitor.MOST_BEATS + 1)
    doubts = 0
    majority = 0


class Known(State):
    """Whether the last beat was sharp, and the ECG's size when such beats were last believed."""

    is_sharp = 0
    level = 0


def note_r_wave(event: int, until_rate: int) -> None:
    """Before the window takes it. ``until_rate`` is in ticks."""
    age = event >> R_WAVE.lows["age"] & ptt_extended.MAX_AGE
    Recent.time[Recent.count] = (until_rate + age) * -monitor.SAMPLE
    blind = was_blind()
    Recent.blind[Recent.count] = blind
    InWindow.blind[Beats.count] = blind
    Recent.count += 1


def note_evidence(evidence: int) -> None:
    """Sharp beats amid jolts may be the jolts. Blunt ones in a shrunken ECG may be P waves."""
    is_doubted = evidence & _SAID["doubt"]
    if evidence & _SAID["sharp_beat"]:
        Known.is_sharp = 1
        is_doubted |= Jolts.lately == 3
    if evidence & _SAID["blunt_beat"]:
        Known.is_sharp = 0
        is_doubted |= Gains.level[ECG] * gains.JUMP < Known.level
    if is_doubted:
        Recent.doubts[0] += 1
        InWindow.doubts += 1
    vote = bool(evidence & _SAID["for_heart"]) - bool(evidence & _SAID["for_noise"])
    InWindow.majority += vote
    if abs(Recent.majority + vote) <= spec.MOST_MAJORITY:
        Recent.majority += vote


def hear_recent_beats() -> None:
    """As a rate is due."""
    doubts = 0
    for part in reversed(range(_PARTS)):
        doubts += Recent.doubts[part]
        Recent.doubts[part] = Recent.doubts[part - 1] if part else 0
    kept = 0
    for at in range(Recent.count):
        if Recent.time[at] >= -hub.FIRST_RATE_TICKS * monitor.SAMPLE:
            Recent.time[kept] = Recent.time[at] - hub.RATE_TICKS * monitor.SAMPLE
            Recent.blind[kept] = Recent.blind[at]
            kept += 1
    Recent.count = kept

    Ecg.rate = 0
    Ecg.sure = 0
    if kept >= monitor.FEWEST_BEATS and Recent.majority >= 0:
        _judge(Recent.time, Recent.blind, kept, doubts, Recent.majority, hub.RATE_SPAN_TICKS)
    if Ecg.sure and Known.is_sharp:
        Known.level = Gains.level[ECG]


def hear_window_beats() -> None:
    if Beats.count > 1:
        _judge(
            Beats.time,
            InWindow.blind,
            Beats.count,
            InWindow.doubts,
            InWindow.majority,
            Window.sample,
        )
        Record.words[WORD["ecg_rate"]] = Ecg.rate
        Record.verdict += Ecg.sure * FLAG["ecg_confident"]
        note_irregular()
    InWindow.doubts = 0
    InWindow.majority = 0


def _judge(time: Array, blind: Array, count: int, doubts: int, majority: int, ticks: int) -> None:
    """A hole where samples were lost is unknown, so it is left out of the rate."""
    Ranks.count = 0
    for at in range(1, count):
        rank(time[at] - time[at - 1])
    usual = Ranks.values[Ranks.count >> 1]
    intervals = 0
    span = 0
    for at in range(1, count):
        interval = time[at] - time[at - 1]
        if not blind[at] or interval <= usual * spec.HOLE_QUARTERS >> 2:
            intervals += 1
            span += interval
            if interval > usual * spec.WIDE_HOLE_QUARTERS >> 2:
                doubts += 2
    Ecg.rate = rate(intervals, span)
    is_outweighed = (
        doubts <= ticks + (1 << spec.DOUBT_SHIFT - 1) >> spec.DOUBT_SHIFT
        and doubts * spec.INTERVALS_A_DOUBT <= intervals
        and abs(rate(1, usual) - Ecg.rate) < spec.EVEN_RATE
    )
    Ecg.sure = majority >= ptt_extended.LEAST_MAJORITY and (
        is_outweighed or doubts <= (ticks >= spec.HARMLESS_TICKS)
    )
