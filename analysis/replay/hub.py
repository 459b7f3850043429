"""A recording through the hub, as compiled RTL or as the golden model."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from auricle.analysis.replay.monitor_rows import monitor_row
from auricle.analysis.replay.recording_parts import Part
from auricle.analysis.replay.routes import Replayed
from auricle.analysis.replay.window_row import Row, Seen
from auricle.flow.copies import Progress, ignore
from auricle.golden.digital.hub.results import Results
from auricle.golden.digital.hub.verdict import due_ticks
from auricle.host.hub import scaling
from auricle.host.hub.units import intervals_of, more_of, rates_of
from auricle.host.monitor.light import rises
from auricle.host.ptt_processor.extended_scaling import FLUSH
from auricle.host.ptt_processor.scaling import Stimulus, points_down
from auricle.recordings import artefacts
from auricle.recordings.axes import AXES
from auricle.recordings.recording import Channel
from auricle.recordings.resampling import Sampled
from auricle.sim.compiled.waves import Waves
from auricle.sim.loops.hub import replay_ticks
from auricle.sim.tally import Tally
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec.arrays import Floats, Ints
from auricle.spec.hub import gains
from auricle.spec.hub.body import MAX30102, Curve
from auricle.spec.live import CODE_UNIT
from auricle.spec.registers import WORD_BITS

# Its pulses are found later than the monitor's.
_FLUSH = FLUSH + gains.WANDER_FRAMES * monitor.FRAME // monitor.SAMPLE
_WINDOWS_TO_REST = 2
_LIGHTS = {"ir": "light", "ppg": "light", "red": "second_light", "second_ppg": "second_light"}


class Units(NamedTuple):
    """The mG in one unit of the BCG, if that is known, and the g in one of the axes.

    The ``curve`` turns the lights into SpO2.
    """

    bcg_mg: float | None
    axes_g: float
    curve: Curve | None = None


class Inputs(NamedTuple):
    """The settings, each input at each tick, and what the host knows beside those."""

    settings: dict[str, int]
    samples: dict[str, Ints]
    sampled: dict[str, Sampled]
    light: Seen | None


def ticks_in(part: Part) -> int:
    last_s = min(channel.last_s for channel in part.signals.values())
    return math.floor(last_s * spec.TICK_HZ + 1e-6) + 1


def hub_inputs(part: Part, real: int, units: Units) -> Inputs:
    """For the first ``real`` ticks."""
    is_as_given = _is_from_a_board(part)
    sampled = {
        role: Sampled(*scaling.at_ticks(each if is_as_given else _blanked(role, each), real))
        for role, each in part.signals.items()
    }
    light = _light(sampled, part.start_s, may_rise=not is_as_given)
    signals = {role: each.values for role, each in sampled.items() if role not in AXES}
    inputs = _as_given(signals) if is_as_given else _scaled(signals, units.bcg_mg)
    named = zip(AXES, spec.AXES, strict=True)
    axes = {name: sampled[role].values for role, name in named if role in sampled}
    inputs |= scaling.axes(axes, units.axes_g)
    switches = {"bcg_in_mg": bool(units.bcg_mg), "light_rises": bool(light and light.inverted)}
    curve = units.curve or (MAX30102 if is_as_given else None)
    switches["red"] = bool(curve and light and not light.flags)
    sensors = spec.SENSORS.encode(**dict.fromkeys(map(spec.sensor_of, inputs), 1), **switches)
    return Inputs({"sensors": sensors, **(curve or MAX30102).settings()}, inputs, sampled, light)


def through_hub(part: Part, tally: Tally | None, progress: Progress, *, units: Units) -> Replayed:
    real = ticks_in(part)
    window, count = _windows(part, real)
    settings, inputs, sampled, light = hub_inputs(part, real, units)
    padding = 0, window * count - real
    settings |= {"samples": window}
    padded = {name: np.pad(values, padding, "edge") for name, values in inputs.items()}
    is_blank = all(each.missing.all() for each in sampled.values())
    found = (_replay_blank if is_blank else replay_ticks)(
        settings, padded, tally, progress, part.waves
    )

    electrical = {role: each for role, each in sampled.items() if role in ("ecg", "bcg")}
    main = sampled.get("ir") or sampled.get("ppg")
    unknown = {
        "steps": "x" not in inputs,
        "perfusion_percent": not (main and scaling.has_dc(main.values)),
    }
    windows, rows = [], []
    for number, report in enumerate(found.reports):
        if number * window < real:
            span = slice(number * window, min((number + 1) * window, real))
            ecg, bcg = found.ecg_codes[span], found.bcg_codes[span]
            stimulus = Stimulus(span=span, ecg_codes=ecg, bcg_codes=bcg, threshold=0, floor=1)
            shown, row = monitor_row(
                part.start_s, stimulus, report, electrical, light, real=real, sees_gaps=True
            )
            windows += [shown] * bool(electrical)
            rows.append(_with_more(row, report.record, unknown))
    # The last sample stands for a whole period of the slowest channel.
    duration_s = min(channel.duration_s for channel in part.signals.values())
    rates = [
        r
        for r in rates_of(found.rates, part.start_s)
        if r.time_s - part.start_s <= duration_s + 1e-6
    ]
    return Replayed(
        part=part,
        rows=rows,
        windows=windows,
        inverted="ecg" in sampled and points_down(sampled["ecg"].values),
        light=light,
        rates=rates,
        intervals=[
            each
            for each in intervals_of(found.intervals, part.start_s)
            if each.time_s - part.start_s <= duration_s
        ],
        has_curve=bool(units.curve) or "red" in spec.SENSORS.decode(settings["sensors"]),
    )


def _replay_blank(
    settings: dict[str, int],
    samples: dict[str, Ints],
    tally: Tally | None,
    progress: Progress,
    waves: Waves | None,
) -> Results:
    """With no sample at all the hub comes to rest, and what it then says holds to the end."""
    ticks, window = len(next(iter(samples.values()))), settings["samples"]
    first = {name: values[: _WINDOWS_TO_REST * window] for name, values in samples.items()}
    found = replay_ticks(settings, samples if waves else first, tally, ignore, waves)
    progress(count := ticks // window, count)
    return replace(
        found,
        reports=found.reports + found.reports[-1:] * (count - len(found.reports)),
        rates=found.rates + found.rates[-1:] * (len(due_ticks(ticks)) - len(found.rates)),
        ecg_codes=np.resize(found.ecg_codes, ticks),
        bcg_codes=np.resize(found.bcg_codes, ticks),
    )


def _with_more(row: Row, record: Mapping[str, int], unknown: Mapping[str, bool]) -> Row:
    """Less those that are ``unknown``, since the recording lacks the axes or the light's DC."""
    more = more_of(record)._replace(**{name: None for name in unknown if unknown[name]})
    flags = row.vitals.flags + ("lights_swapped",) * record["lights_swapped"]
    return row._replace(more=more, vitals=replace(row.vitals, flags=flags))


def _is_from_a_board(part: Part) -> bool:
    """Such a recording goes in unchanged and in the board's windows, so it gives what that gave."""
    units = {channel.unit for role, channel in part.signals.items() if role not in AXES}
    return units == {CODE_UNIT}


def _blanked(role: str, channel: Channel) -> Channel:
    """A file may mark lost samples by a number, where a sensor would have sent nothing."""
    if role in AXES:
        return channel
    samples = channel.samples[:]
    return replace(
        channel, samples=np.where(artefacts.lost(samples, channel.rate_hz, role), np.nan, samples)
    )


def _windows(part: Part, real: int) -> tuple[int, int]:
    """The ticks in each, and how many hold it all. A part or a board may set their length."""
    total = max(real + _FLUSH, gains.BLOCK_TICKS)
    stride = part.stride or spec.REGISTERS["samples"].reset * _is_from_a_board(part)
    count = math.ceil(total / (stride or monitor.MAX_SAMPLES))
    return stride or math.ceil(total / count), count


def _as_given(signals: Mapping[str, Floats]) -> dict[str, Ints]:
    bits = dict.fromkeys(_LIGHTS, spec.LIGHT_BITS)
    return {
        _LIGHTS.get(role, role): scaling.codes(values, bits.get(role, WORD_BITS))
        for role, values in signals.items()
    }


def _scaled(signals: Mapping[str, Floats], bcg_mg: float | None) -> dict[str, Ints]:
    inputs = {}
    for role, values in signals.items():
        if role == "ecg":
            inputs[role] = scaling.electrical(values)
        elif role == "bcg":
            inputs[role] = scaling.bcg(values, bcg_mg)
        else:
            inputs[_LIGHTS[role]] = scaling.light(values)
    return inputs


def _light(sampled: Mapping[str, Sampled], start_s: float, *, may_rise: bool) -> Seen | None:
    """What only the host can know of it."""
    main = sampled.get("ir") or sampled.get("ppg")
    if main is None:
        return None
    pair = [sampled[role].values for role in ("red", "ir") if role in sampled]
    flags = (
        ("one_wavelength",) if not pair else () if all(map(scaling.has_dc, pair)) else ("no_dc",)
    )
    is_inverted = may_rise and rises(main.values, has_dc=scaling.has_dc(main.values))
    return Seen(flags, is_inverted, start_s + np.flatnonzero(main.missing) / spec.TICK_HZ)
