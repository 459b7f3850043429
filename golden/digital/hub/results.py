"""The hub's reports and rates, bit for bit, from the value of each input at each tick."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from auricle.golden.digital.hub import gains, rates
from auricle.golden.digital.hub.r_waves import RWaves
from auricle.golden.digital.monitor import records, verdict
from auricle.golden.digital.monitor.edges import Light
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.hub import gains as kinds
from auricle.spec.ptt_processor.extended import VERDICT

Samples = Mapping[str, Ints]


@dataclass(frozen=True, kw_only=True)
class Results:
    """The words of ``rate``, each whole window's report, and what the PTT processor was given."""

    rates: list[int]
    reports: list[monitor.Report]
    ecg_codes: Ints
    bcg_codes: Ints


def results(settings: Mapping[str, int], samples: Samples) -> Results:
    """``samples`` has each input that is on. ``settings`` replace the reset values."""
    settings = spec.REGISTERS.defaults() | dict(settings)
    sensors, count = spec.SENSORS.decode(settings["sensors"]), len(next(iter(samples.values())))
    ecg_codes, bcg_codes = (
        ptt.MID_SCALE + _levelled(samples[name], kind, is_fixed=is_fixed)
        if name in samples
        else np.full(count, ptt.MID_SCALE)
        for name, kind, is_fixed in (
            ("ecg", kinds.ECG, False),
            ("bcg", kinds.BCG, "bcg_in_mg" in sensors),
        )
    )
    shared = {**settings, "sensors": monitor.SENSORS.encode(ecg=1, bcg="bcg" in sensors)}
    window = records.window_samples(settings)
    whole = count - count % window
    axes = _axes(samples, count)
    strays = np.zeros(count, np.int64)
    strays[spec.MOTION_TICKS - 1 :: spec.MOTION_TICKS] = spec.MOTION_TICKS * gains.strays(axes)
    sensed = records.sense(shared, ecg_codes, bcg_codes, None, None)
    due, reports = rates.due_ticks(count), []
    r_waves = RWaves(samples.get("ecg", ecg_codes), ecg_codes, sensed.detected, due, window)
    beats = {name: column[r_waves.kept] for name, column in sensed.beats.items()}
    if whole:
        shaken = strays[:whole].reshape(-1, window).sum(axis=1) > settings["axes_limit"] * window
        light = (
            _frames(samples, -1 if "light_rises" in sensors else 1) if "light" in samples else None
        )
        reports = records.measured(shared, replace(sensed, beats=beats, light=light, shaken=shaken))

    of_bcg = np.array([0, *(r.record["bcg_rate"] for r in reports)])[(due - 1) // window]
    found = rates.words(r_waves.recent, _means(samples), axes, None if "ecg" in samples else of_bcg)
    for number, (record, *_) in enumerate(reports):
        if record["beats"] > 1:
            said = r_waves.of_window(number)
            is_irregular = "irregular" in VERDICT.decode(sensed.readouts[number].verdict)
            record |= {"ecg_rate": said.rate, "ecg_confident": int(said.sure)}
            record["irregular"] = int(is_irregular)
        record |= verdict.of_rates(record)
    return Results(rates=found, reports=reports, ecg_codes=ecg_codes, bcg_codes=bcg_codes)


def _levelled(values: Ints, kind: kinds.Leveller, *, is_fixed: bool) -> Ints:
    return gains.levelled(values, kind, None if is_fixed else gains.levels(values, kind))


def _axes(samples: Samples, count: int) -> Ints:
    columns = [samples.get(name, np.zeros(count, np.int64)) for name in spec.AXES]
    return np.column_stack(columns)[spec.MOTION_TICKS - 1 :: spec.MOTION_TICKS]


def _lights(samples: Samples) -> Ints:
    return np.column_stack([samples["light"], samples.get("second_light", 0 * samples["light"])])


def _means(samples: Samples) -> Ints | None:
    """Of both lights, for each row of the axes."""
    if "light" not in samples:
        return None
    lights = _lights(samples)
    blocks = lights[: len(lights) - len(lights) % spec.MOTION_TICKS].reshape(
        -1, spec.MOTION_TICKS, 2
    )
    return np.asarray(blocks.sum(axis=1) * spec.MEAN_FRACTION >> 15)


def _frames(samples: Samples, sign: int) -> Light:
    """At the times of the PPG core's frames. Both lights have the first one's gain."""
    lights, level = _lights(samples), gains.levels(samples["light"], kinds.LIGHT)
    steps = np.arange(
        monitor.FIRST_ENTRY - kinds.LIGHT_LEAD,
        (len(lights) - 1) * monitor.SAMPLE + 1,
        monitor.FRAME,
    )
    after = -(-steps // monitor.SAMPLE)
    back = (after * monitor.SAMPLE - steps) * spec.FRAME_FRACTION
    frames, offsets, taken = {}, {}, after[kinds.WANDER_FRAMES :]
    for name, values in zip(("ir", "red"), lights.T, strict=True):
        wave = gains.levelled(values, kinds.LIGHT, level)
        between = wave[after] + ((wave[after - 1] - wave[after]) * back >> 15)
        frames[name] = sign * gains.without_wander(between)
        offsets[name] = values[taken] << spec.LEVEL_SHIFT
    return Light(frames, offsets, np.zeros(len(taken), bool), taken, counted=False)
