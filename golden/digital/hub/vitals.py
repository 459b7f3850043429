"""The words of `more` in each of the hub's records, and its queue of intervals."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub import intervals, oxygen, pauses, rhythm, steps
from auricle.golden.digital.hub.breathing import Breathing
from auricle.golden.digital.hub.r_waves import RWaves
from auricle.golden.digital.hub.shapes import Beat, shaped
from auricle.golden.digital.monitor.arithmetic import median
from auricle.golden.digital.monitor.pulses import Found
from auricle.spec import hub, monitor
from auricle.spec.arrays import Ints
from auricle.spec.hub import beats as spec
from auricle.spec.hub import body
from auricle.spec.hub.beats import Rhythm
from auricle.spec.hub.body import Skin
from auricle.spec.hub.breathing import LEVELS, SERIES

Record = dict[str, int]


class Run(NamedTuple):
    """What the rest of the hub has made of its inputs.

    Each window has its ``pulses``, and whether they are believed on their own grounds.
    """

    settings: Mapping[str, int]
    window: int
    samples: Mapping[str, Ints]
    axes: Ints
    ecg_codes: Ints
    r_waves: RWaves
    lit: pauses.Lit | None
    reports: Sequence[monitor.Report]
    pulses: Sequence[Found]
    has_pulses: Sequence[bool]
    bcg_levels: Ints


class Offer(NamedTuple):
    """Beats for the marker. The window's own are last, and say whether they are believed."""

    source: str
    beats: list[Beat]
    is_believed: bool = False


def complete(run: Run) -> tuple[list[int], list[int]]:
    """Complete each record. Returns the queue's words until the last, and the pauses' ticks."""
    records = [report.record for report in run.reports]
    ecg = run.samples.get("ecg", run.ecg_codes)
    believed = [
        record if sure else None for record, sure in zip(records, run.has_pulses, strict=True)
    ]
    paused = pauses.pauses(ecg, run.r_waves, run.lit, believed, run.window)
    paused_windows = set((paused // run.window).tolist())
    marker, ends = intervals.Marker(), run.window * np.arange(1, len(records) + 1)
    breathing, memory = Breathing(_levels(run), len(ecg)), 0
    for number, (record, offered) in enumerate(zip(records, offers(run), strict=True)):
        end, before = int(ends[number]), len(marker.all)
        for offer in offered:
            marker.take(offer.beats, offer.source)
        breathing.take(own := marker.all[before:])
        said = Rhythm.UNKNOWN
        if is_believed := offered[-1].is_believed:
            has_ectopy = any(each.is_ectopic for each in own)
            said, memory = rhythm.judge(marker.all, memory, has_ectopy=has_ectopy)
        if said:
            marker.is_fibrillating = said == Rhythm.FIBRILLATION
        record["rhythm"] = int(Rhythm.PAUSE if number in paused_windows else said)
        is_sinus = is_believed and not marker.is_fibrillating
        if is_sinus:
            record |= intervals.variability(marker.all, end * monitor.EIGHTHS)
        usable = {
            **dict.fromkeys(SERIES[:LEVELS], record["still"]),
            "height": record["ecg_confident"],
            "interval": is_sinus,
        }
        ranges = {
            "light": int(run.lit.level[end]) if run.lit else 0,
            "bcg": int(run.bcg_levels[end]),
        }
        signs = [name for name in usable if usable[name]]
        record |= breathing.measure(end, signs, ranges, has_heart=bool(record["confident"]))
        is_confirmed = record["confident"] and record["agree"]
        if record["pulses"] and (is_confirmed or record["ppg_confident"]):
            record |= oxygen.of_window(record, ranges["light"], run.settings)

    counts = np.append(0, steps.counted(run.axes).cumsum() * ("x" in run.samples))
    counts = np.diff(counts[np.append(0, ends // hub.MOTION_TICKS)]).tolist()
    for record, count, skin in zip(records, counts, _skin(run, ends), strict=True):
        record |= {"steps": count, "skin": int(skin)}
    return intervals.words(marker.all, len(records) * run.window * monitor.EIGHTHS), paused.tolist()


def offers(run: Run) -> Iterator[list[Offer]]:
    """Each window's. R waves go on as they come after a window that was sure of them."""
    r_waves, was_sure = run.r_waves, False
    beats = [
        beat._replace(is_blind=is_blind)
        for beat, is_blind in zip(
            shaped(run.ecg_codes, r_waves.at, r_waves.r), r_waves.blind.tolist(), strict=True
        )
    ]
    for number, (record, *_) in enumerate(run.reports):
        own = [beats[each] for each in r_waves.kept_in(number).tolist()]
        early, is_sure = [Offer("ecg", own)] * was_sure, bool(record["ecg_confident"])
        has_pulses = run.has_pulses[number]
        if not is_sure and record["pulses"] and (has_pulses or not record["beats"]):
            pulses = _pulses(run.pulses[number], is_believed=has_pulses)
            yield [*early, Offer("ppg", pulses, has_pulses)]
        else:
            if not (record["beats"] > 1 and r_waves.of_window(number).is_heart):
                own = [each._replace(unlike=spec.UNLIKE) for each in own[: record["beats"]]]
            yield [*early, Offer("ecg", own * (not was_sure), is_sure)]
        was_sure = is_sure


def _pulses(found: Found, *, is_believed: bool) -> list[Beat]:
    """Each is timed by the centre of its fall. A normal one has the usual swing and skew."""
    skews, swing = found.centres - found.times, median(found.swings)
    is_usual = (2 * found.swings > swing) & (found.swings < 2 * swing) & is_believed
    is_usual &= np.abs(skews - median(skews)) < spec.MOST_SKEW
    marks = (found.centres + monitor.MARK // 2) // monitor.MARK
    return list(map(Beat, marks.tolist(), (spec.UNLIKE * ~is_usual).tolist()))


def _levels(run: Run) -> dict[str, Ints]:
    """Those inputs that show breathing, at each tick of the axes."""
    each = hub.MOTION_TICKS
    found = {
        name: run.samples[name][each - 1 :: each]
        for name in ("bcg", *hub.AXES)
        if name in run.samples
    }
    if run.lit:
        sums = run.lit.raw[: len(run.axes) * each].reshape(-1, each).sum(axis=1)
        found["light"] = sums * hub.MEAN_FRACTION >> 15
    return found


def _skin(run: Run, ends: Ints) -> Iterator[Skin]:
    """A heart proves contact, which then lasts for as long as the light keeps its level."""
    levels = run.lit.raw[ends - 1] if run.lit else 0 * ends
    flat = pauses.is_flat(run.lit.raw)[ends // hub.MOTION_TICKS - 1] if run.lit else ends < 0
    skin, worn, last, spare = Skin.UNKNOWN, 0, 0, 0
    for (record, *_), level, is_flat in zip(run.reports, levels.tolist(), flat, strict=True):
        is_lost = bool(run.lit) and (is_flat or 2 * abs(level - worn) >= worn)
        may_last = bool(run.lit) or record["rhythm"] == Rhythm.PAUSE
        if record["confident"]:
            skin, worn, spare = Skin.ON, max(level, last), body.SKIN_WINDOWS
        elif worn and is_lost:
            skin = Skin.OFF
        elif skin == Skin.ON and may_last and spare:
            spare -= record["still"]
        else:
            skin = Skin.UNKNOWN if record["heart_rate"] else Skin.OFF
        last = level
        yield skin
