"""The monitor's records, bit for bit, from what its three cores yield."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from auricle.golden.digital.monitor import bcg as monitor_bcg
from auricle.golden.digital.monitor import pulses as monitor_pulses
from auricle.golden.digital.ptt_processor import adaptive_detector
from auricle.golden.digital.ptt_processor import extended as ptt_extended
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED, fir
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor.extended import BEAT_SHIFT, Readout

Table = Mapping[str, Ints]
_LIGHT_FLAGS = {"ppg_clipped": "clipped", "too_dark": "too_dark", "too_bright": "too_bright"}


@dataclass(frozen=True, kw_only=True)
class Sensed:
    """What the cores yield. ``beats`` has ``at``, ``r``, ``eighth`` and ``unlocked`` for each."""

    bcg: Ints
    beats: Table
    readouts: Sequence[Readout]
    entries: Table | None


def window_samples(settings: Mapping[str, int]) -> int:
    samples = settings["samples"]
    return samples + spec.MIN_SAMPLES * (samples < spec.MIN_SAMPLES)


def asic_beats(entries: Table, glitch: int) -> dict[str, Ints]:
    """The ECG controller's beats, as they are handed to the PTT processor."""
    midpoints = entries["time_high"] << 16 | entries["time_low"]
    clocks = (midpoints + spec.ASIC_WAIT - 2 * glitch - 1) // 2
    at, ticks = np.divmod(-(-clocks * spec.TICK_HZ // ecg.CLOCK_HZ), spec.SAMPLE_TICKS)
    eighth = ticks * spec.EIGHTHS // spec.SAMPLE_TICKS
    return {"at": at, "r": at - spec.ASIC_AGE, "eighth": eighth, "unlocked": 1 - entries["locked"]}


def sense(
    settings: Mapping[str, int],
    ecg_codes: Ints,
    bcg_codes: Ints,
    entries: Table | None,
    asic_entries: Table | None,
) -> Sensed:
    """As many whole windows as the codes fill. The entries are None if that sensor is off."""
    sensors, samples = spec.SENSORS.decode(settings["sensors"]), window_samples(settings)
    ecg_codes, bcg_codes = (
        codes if name in sensors else np.full_like(codes, ptt.MID_SCALE)
        for name, codes in (("ecg", ecg_codes), ("bcg", bcg_codes))
    )
    if asic_entries is None:
        found = adaptive_detector.beats(fir(ecg_codes, ptt.ECG_TAPS, to_even=True).values)
        at, r, _ = np.array(found, np.int64).reshape(-1, 3).T
        beats = {"at": at, "r": r, "eighth": 0 * at + spec.EIGHTHS // 2, "unlocked": 0 * at}
    else:
        beats = asic_beats(asic_entries, settings["glitch"])
        found = [
            adaptive_detector.Beat(at, at - spec.ASIC_AGE, False) for at in beats["at"].tolist()
        ]
    return Sensed(
        bcg=fir(bcg_codes, ptt.BCG_TAPS, to_even=True).values,
        beats=beats,
        readouts=ptt_extended.measure(
            ecg_codes, bcg_codes, samples, len(ecg_codes) // samples, found
        ),
        entries=entries,
    )


def reports(settings: Mapping[str, int], sensed: Sensed) -> list[spec.Report]:
    """One for each readout, for a host that misses no pair and loses no record."""
    samples = window_samples(settings)
    bcg = sensed.bcg * ("bcg" in spec.SENSORS.decode(settings["sensors"]))
    restless = np.flatnonzero(monitor_bcg.restless(bcg, settings["still_limit"])) + FIRST_FILTERED
    peaks = monitor_bcg.peaks(bcg)._asdict()
    beats = {"sample": sensed.beats["at"], **sensed.beats}
    beats["time"] = beats["r"] * spec.SAMPLE + beats["eighth"] * spec.MARK - spec.SAMPLE // 2
    edges: Table = dict.fromkeys(("sample", "time", "ir_ac"), np.zeros(0, np.int64))
    faults: dict[str, Ints] = {}
    if sensed.entries is not None:
        edges = monitor_pulses.edges(sensed.entries)
        for flag, name in _LIGHT_FLAGS.items():
            raised = np.flatnonzero(sensed.entries[name])
            faults[flag] = monitor_pulses.taken_at(raised[raised >= spec.WARM_UP_ENTRIES])

    found = []
    for number, readout in enumerate(sensed.readouts):
        own_beats, own_peaks, own_edges = (
            {name: column[table["sample"] // samples == number] for name, column in table.items()}
            for table in (beats, peaks, edges)
        )
        r_waves = own_beats["time"][: spec.MOST_BEATS] - spec.FILTER_DELAY
        record = dict.fromkeys((field.name for field in spec.RECORD.fields), 0) | {
            "valid": 1,
            "number": number % (1 << 16),
            "still": int(np.sum(restless // samples == number) <= spec.RESTLESS_SAMPLES),
            "unlocked": int(own_beats["unlocked"].any()),
            **{flag: int(number in at // samples) for flag, at in faults.items()},
            **{flag.name: int(flag.name in readout.flags) for flag in spec.PTT_FLAGS},
            "summed": readout.summed,
            "beats": len(r_waves),
        }
        pulses = r_waves[:0]
        if record["still"]:
            j_peaks = monitor_bcg.Peaks(**own_peaks)
            record |= _of_beats(r_waves, j_peaks, readout, samples)
            pulses, values = _of_pulses(own_edges, r_waves, j_peaks, record["rj"])
            record |= values
            rates = [record[f"{name}_rate"] for name in ("ecg", "bcg", "ppg")]
            spread = max(rates) - min(filter(None, rates), default=0)
            record["agree"] = int(rates.count(0) < 2 and spread <= max(rates) >> spec.AGREE_SHIFT)
        r_marks, pulse_marks = (
            tuple(
                ((times + spec.MARK // 2) // spec.MARK - spec.EIGHTHS * number * samples).tolist()
            )
            for times in (r_waves, pulses)
        )
        found.append(spec.Report(record, r_marks, pulse_marks, readout.beat))
    return found


def _rate(intervals: int, span: int) -> int:
    return (60 * spec.STEP_HZ * intervals << spec.RATE_SHIFT) // int(span) if span else 0


def _of_beats(
    r_waves: Ints, peaks: monitor_bcg.Peaks, readout: Readout, samples: int
) -> dict[str, int]:
    found, path = {}, monitor_bcg.best_path(peaks)
    if len(r_waves):
        found["ecg_rate"] = _rate(len(r_waves) - 1, r_waves[-1] - r_waves[0])
    if monitor_bcg.is_heart(path, samples, len(peaks.sample)):
        found["bcg_rate"] = _rate(path.intervals, (path.last - path.first) * spec.SAMPLE)
    if readout.rj and "j_on_edge" not in readout.flags:
        amplitude = (readout.j_amplitude << BEAT_SHIFT + spec.J_SHIFT) // readout.summed
        found |= {"rj": readout.rj, "ij": readout.ij, "j_amplitude": amplitude}
    return found


def _of_pulses(
    edges: Table, r_waves: Ints, peaks: monitor_bcg.Peaks, rj: int
) -> tuple[Ints, dict[str, int]]:
    edges = {name: column[: spec.MOST_PULSES] for name, column in edges.items()}
    kept = monitor_pulses.are_pulses(edges["ir_ac"])
    times = edges["time"][kept]
    if len(times) < spec.FEWEST_PULSES:
        return times[:0], {}
    pat = monitor_pulses.common(monitor_pulses.arrival_times(times, r_waves), spec.NEAR_PAT)
    transit = max(pat - rj * spec.SAMPLE, 0) if rj else 0
    if not len(r_waves):
        delays = [
            monitor_bcg.since_j(monitor_bcg.Peaks(*(c[peaks.sample <= at] for c in peaks)), time)
            for at, time in zip(edges["sample"][kept], times, strict=True)
        ]
        transit = monitor_pulses.common(np.array(list(filter(None, delays))), spec.NEAR_PTT)
    intervals = np.diff(times)
    if not (pat or transit or monitor_pulses.is_steady(intervals)):
        return times[:0], {}
    usual = monitor_pulses.usual_intervals(intervals)
    return times, {
        "pulses": len(times),
        "ppg_rate": _rate(len(usual), usual.sum()),
        "irregular_pulse": int(len(usual) < len(intervals)),
        "pat": pat,
        "ptt": transit,
        **{name: monitor_pulses.median(edges[name][kept]) for name in ("red_ac", "ir_ac")},
        **{name: int(edges[name].sum()) // len(kept) for name in ("red_dc", "ir_dc")},
    }
