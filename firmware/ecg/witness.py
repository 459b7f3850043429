"""What the hub's ECG says of the heart rate. A window and the last 8 s are judged by one rule."""

from auricle.firmware.common.arithmetic import rate
from auricle.firmware.common.ranks import Ranks, rank
from auricle.firmware.ecg.beats import Beats, note_irregular
from auricle.firmware.ecg.input import Jolts, was_blind
from auricle.firmware.inputs.gains import ECG, Gains
from auricle.firmware.intervals.shapes import drop_last_shape_but_one
from auricle.firmware.language import Array, State
from auricle.firmware.record.words import FLAG, WORD, Record, Window
from auricle.spec import hub, monitor
from auricle.spec.engine.events import EVIDENCE
from auricle.spec.hub import gains
from auricle.spec.hub import witnesses as spec
from auricle.spec.ptt_processor import extended as ptt_extended

_SAID = EVIDENCE.masks
_PARTS = hub.RATE_SPAN_TICKS // hub.RATE_TICKS


class Ecg(State):
    """Its latest testimony."""

    rate = 0
    sure = 0
    is_heart = 0
    """Whether its beats look like a heart's, even if some may be missing or false."""


class Recent(State):
    """The R waves of the last 8 s, in steps from when the next rate is due, and their doubts.

    A beat is ``blind`` if samples were lost before it. Each 2 s has a count of doubts.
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
    """Whether the last beat was sharp, and the ECG's size when such beats were last believed.

    ``doubted`` has a bit for the time since each of the last two beats.
    """

    doubted = 0
    is_sharp = 0
    level = 0


def note_r_wave(age: int, until_rate: int) -> None:
    """Before the window takes it. Both are in ticks."""
    Recent.time[Recent.count] = (until_rate + age) * -monitor.SAMPLE
    blind = was_blind()
    Recent.blind[Recent.count] = blind
    InWindow.blind[Beats.count] = blind
    Recent.count += 1


def note_evidence(evidence: int, until_rate: int) -> None:
    """Sharp beats amid jolts may be the jolts. Blunt ones in a shrunken ECG may be P waves."""
    is_doubted = evidence & _SAID["doubt"]
    if evidence & _SAID["sharp_beat"]:
        Known.is_sharp = 1
        is_doubted |= Jolts.lately == 3
    if evidence & _SAID["blunt_beat"]:
        Known.is_sharp = 0
        is_doubted |= Gains.level[ECG] * gains.JUMP < Known.level
    if is_doubted:
        Recent.doubts[(until_rate - 1) // hub.RATE_TICKS] += 1
        InWindow.doubts += 1
        Known.doubted |= 1
    if evidence & (_SAID["sharp_beat"] | _SAID["blunt_beat"]):
        if Known.doubted and Beats.count > 1 and _last_but_one_is_extra():
            Recent.count = _without_last_but_one(Recent.time, Recent.blind, Recent.count)
            drop_last_shape_but_one()
            Beats.count = _without_last_but_one(Beats.time, InWindow.blind, Beats.count)
        Known.doubted = Known.doubted << 1 & 3
    vote = bool(evidence & _SAID["for_heart"]) - bool(evidence & _SAID["for_noise"])
    InWindow.majority += vote
    if abs(Recent.majority + vote) <= spec.MOST_MAJORITY:
        Recent.majority += vote


def _last_but_one_is_extra() -> bool:
    """Whether a steady rhythm goes on as if it had not come. A true beat would upset that."""
    at = Recent.count - 5
    if at < 0:
        return False
    usual = Recent.time[at + 2] - Recent.time[at + 1]
    earlier = Recent.time[at + 1] - Recent.time[at]
    across = Recent.time[at + 4] - Recent.time[at + 2]
    return (
        usual < spec.STEADY_TICKS * monitor.SAMPLE
        and max(abs(earlier - usual), abs(across - usual)) < usual >> spec.STEADY_SHIFT
    )


def _without_last_but_one(time: Array, blind: Array, count: int) -> int:
    time[count - 2] = time[count - 1]
    blind[count - 2] = blind[count - 1]
    return count - 1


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

    Ecg.rate = Ecg.sure = Ecg.is_heart = 0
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
            doubts += _missed_in(interval, usual)
    Ecg.rate = rate(intervals, span)
    is_outweighed = (
        doubts <= ticks + (1 << spec.DOUBT_SHIFT - 1) >> spec.DOUBT_SHIFT
        and doubts * spec.INTERVALS_A_DOUBT <= intervals
        and abs(rate(1, usual) - Ecg.rate) < spec.EVEN_RATE
    )
    Ecg.is_heart = majority >= ptt_extended.LEAST_MAJORITY
    Ecg.sure = Ecg.is_heart > 0 and (is_outweighed or doubts <= (ticks >= spec.HARMLESS_TICKS))


def _missed_in(interval: int, usual: int) -> int:
    """Two beats or more, if the rhythm seems to have gone on unseen. A true pause ends any time."""
    beats = (interval + (usual >> 1)) // usual
    if beats > 2 and abs(usual * beats - interval) < usual >> spec.ON_TIME_SHIFT:
        return beats - 1
    return 0
