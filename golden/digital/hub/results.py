"""The hub's reports and rates, bit for bit, from the value of each input at each tick."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from auricle.golden.digital.hub import gains, tracker, verdict, vitals
from auricle.golden.digital.hub.clues import clues
from auricle.golden.digital.hub.pauses import Lit
from auricle.golden.digital.hub.r_waves import RWaves, Testimony
from auricle.golden.digital.monitor import records
from auricle.golden.digital.monitor.edges import Light
from auricle.golden.digital.monitor.pulses import Found
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.hub import gains as kinds
from auricle.spec.hub.fitted import WEIGHTS
from auricle.spec.hub.witnesses import STEADY_RJ_MS
from auricle.spec.ptt_processor.extended import VERDICT

Samples = Mapping[str, Ints]


@dataclass(frozen=True, kw_only=True)
class Results:
    """The words of ``rate``, each whole window's report, and what the PTT processor was given.

    ``intervals`` are the queue's words up to the last report, and ``pauses`` are in ticks.
    """

    rates: list[int]
    reports: list[monitor.Report]
    intervals: list[int]
    pauses: list[int]
    ecg_codes: Ints
    bcg_codes: Ints
    run: vitals.Run


def results(settings: Mapping[str, int], samples: Samples) -> Results:
    """``samples`` has each input that is on. ``settings`` replace the reset values."""
    settings = spec.REGISTERS.defaults() | dict(settings)
    sensors, count = spec.SENSORS.decode(settings["sensors"]), len(next(iter(samples.values())))
    silent = np.zeros(count, np.int64)
    ecg, bcg = (samples.get(name, silent) for name in ("ecg", "bcg"))
    ecg_levels = gains.levels(gains.seen_ranges(ecg), kinds.ECG, count)
    bcg_levels = gains.levels(gains.seen_ranges(bcg), kinds.BCG, count + 1)
    is_fixed = "bcg_in_mg" in sensors
    ecg_codes = ptt.MID_SCALE + gains.levelled(ecg, kinds.ECG, ecg_levels)
    bcg_codes = ptt.MID_SCALE + gains.levelled(
        bcg, kinds.BCG, None if is_fixed else bcg_levels[:-1]
    )
    bcg_levels = np.where(is_fixed, kinds.BCG.limit, bcg_levels)
    shared = {**settings, "sensors": monitor.SENSORS.encode(ecg=1, bcg="bcg" in sensors)}
    window = records.window_samples(settings)
    whole = count - count % window
    axes = _axes(samples, count)
    strays = np.zeros(count, np.int64)
    if "axes" in sensors:
        strays[spec.MOTION_TICKS - 1 :: spec.MOTION_TICKS] = spec.MOTION_TICKS * gains.strays(axes)
    sensed = records.sense(shared, ecg_codes, bcg_codes, None, None)
    due, reports, pulses = verdict.due_ticks(count), list[monitor.Report](), list[Found]()
    lit = _lit(samples, -1 if "light_rises" in sensors else 1) if "light" in samples else None
    r_waves = RWaves(ecg, ecg_levels, ecg_codes, sensed.detected, due, window)
    if whole:
        shaken = strays[:whole].reshape(-1, window).sum(axis=1) > settings["axes_limit"] * window
        reports, pulses = records.measured(
            shared,
            replace(sensed, kept=r_waves.kept, light=lit.frames if lit else None, shaken=shaken),
        )

    for number, (record, *_) in enumerate(reports):
        if record["beats"] > 1:
            said = r_waves.of_window(number)
            is_irregular = "irregular" in VERDICT.decode(sensed.readouts[number].verdict)
            record |= {"ecg_rate": said.rate, "ecg_confident": int(said.sure)}
            record["irregular"] = int(is_irregular)

    track = None
    if "light" in samples and len(due):
        steered = np.array([said.rate * said.sure for said in r_waves.recent])
        track = tracker.track(clues(*tracker_inputs(samples)), steered, WEIGHTS)
    own = [report.record for report in reports]
    if not lit:
        _steady_rj(own)
    were_sure = [record["ppg_confident"] for record in own]
    believed = verdict.judge_windows(own, window, due, track, has_axes="axes" in sensors)
    of_light = map(Testimony, (track.rates if track else 0 * due).tolist(), believed.tolist())
    of_bcg = np.array([0, *(r.record["bcg_rate"] for r in reports)])[(due - 1) // window]
    of_bcg *= samples.keys().isdisjoint(("ecg", "light"))
    found = list(map(verdict.rate_word, r_waves.recent, of_light, of_bcg.tolist()))
    has_pulses = [bool(was and r["ppg_confident"]) for was, r in zip(were_sure, own, strict=True)]
    run = vitals.Run(
        settings,
        window,
        samples,
        axes,
        ecg_codes,
        r_waves,
        lit,
        reports,
        pulses,
        has_pulses,
        bcg_levels,
    )
    intervals, pauses = vitals.complete(run)
    return Results(
        run=run,
        intervals=intervals,
        pauses=pauses,
        rates=found,
        reports=reports,
        ecg_codes=ecg_codes,
        bcg_codes=bcg_codes,
    )


def _steady_rj(records: Sequence[dict[str, int]]) -> None:
    own_ms = [record["rj_ms"] for record in records]
    for (last, own), record in zip(pairwise(own_ms), records[1:], strict=True):
        if last and own and abs(own - last) <= STEADY_RJ_MS:
            record["rj_ms"] = (own + last + 1) // 2


def _axes(samples: Samples, count: int) -> Ints:
    columns = [samples.get(name, np.zeros(count, np.int64)) for name in spec.AXES]
    return np.column_stack(columns)[spec.MOTION_TICKS - 1 :: spec.MOTION_TICKS]


def _lights(samples: Samples) -> Ints:
    return np.column_stack([samples["light"], samples.get("second_light", 0 * samples["light"])])


def tracker_inputs(samples: Samples) -> tuple[Ints, Ints]:
    """The axes at each of their ticks, and the mean of both lights since the last."""
    lights = _lights(samples)
    blocks = lights[: len(lights) - len(lights) % spec.MOTION_TICKS]
    sums = blocks.reshape(-1, spec.MOTION_TICKS, 2).sum(axis=1)
    return sums * spec.MEAN_FRACTION >> 15, _axes(samples, len(lights))


def _lit(samples: Samples, sign: int) -> Lit:
    """Its frames are at the times of the PPG core's. Both lights have one gain.

    While the first alone is flat, as a saturated one is, the second takes its place.
    """
    lights = _lights(samples)
    first, second = (gains.seen_ranges(each) for each in lights.T)
    is_dead = (first < kinds.FLAT_RANGE) & (second >= kinds.FLAT_RANGE)
    level = gains.levels(np.where(is_dead, second, first), kinds.LIGHT, len(lights) + 1)
    steps = np.arange(
        monitor.FIRST_ENTRY - kinds.LIGHT_LEAD,
        (len(lights) - 1) * monitor.SAMPLE + 1,
        monitor.FRAME,
    )
    after = -(-steps // monitor.SAMPLE)
    back = (after * monitor.SAMPLE - steps) * spec.FRAME_FRACTION
    waves = np.array([gains.levelled(values, kinds.LIGHT, level[:-1]) for values in lights.T])
    ir, red = waves[:, after] + ((waves[:, after - 1] - waves[:, after]) * back >> 15)
    between = np.where(is_dead[after // kinds.BLOCK_TICKS], (red, 0 * red), (ir, red))
    frames, offsets, taken = {}, {}, after[kinds.WANDER_FRAMES :]
    for name, values, wave in zip(("ir", "red"), lights.T, between, strict=True):
        frames[name] = sign * gains.without_wander(wave)
        offsets[name] = values[taken] << spec.LEVEL_SHIFT
    light = Light(frames, offsets, np.zeros(len(taken), bool), taken, counted=False)
    return Lit(lights[:, 0], level, light)
