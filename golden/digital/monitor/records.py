"""The monitor's records, bit for bit, from what its three cores yield."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from auricle.golden.digital.monitor import pulses, verdict
from auricle.golden.digital.monitor.arithmetic import leaky_sums, rate, towards_zero
from auricle.golden.digital.monitor.bcg import Bcg
from auricle.golden.digital.monitor.edges import Light, light_of
from auricle.golden.digital.ptt_processor import adaptive_detector
from auricle.golden.digital.ptt_processor import extended as ptt_extended
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED, fir
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools, Ints
from auricle.spec.ptt_processor.extended import BEAT_SHIFT, VERDICT, Readout

Table = Mapping[str, Ints]


@dataclass(frozen=True, kw_only=True)
class Sensed:
    """What the cores yield. ``beats`` has ``at``, ``r``, ``eighth`` and ``unlocked`` for each.

    The hub has ``light`` in place of ``entries``, and its axes say which windows were ``shaken``.
    It takes back the beats that are not ``kept``.
    """

    bcg: Ints
    beats: Table
    detected: adaptive_detector.Detected
    readouts: Sequence[Readout]
    entries: Table | None
    light: Light | None = None
    shaken: Bools | None = None
    kept: Bools | None = None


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
    count = len(ecg_codes) // samples
    if asic_entries is None:
        detected = adaptive_detector.detect(fir(ecg_codes, ptt.ECG_TAPS, to_even=True).values)
        at, r = np.array([beat[:2] for beat in detected.beats], np.int64).reshape(-1, 2).T
        beats = {"at": at, "r": r, "eighth": 0 * at + spec.EIGHTHS // 2, "unlocked": 0 * at}
    else:
        beats = asic_beats(asic_entries, settings["glitch"])
        found = [
            adaptive_detector.Beat(at, at - spec.ASIC_AGE, False) for at in beats["at"].tolist()
        ]
        detected = adaptive_detector.Detected(found, [])
    return Sensed(
        bcg=fir(bcg_codes[: count * samples], ptt.BCG_TAPS, to_even=True).values,
        beats=beats,
        detected=detected,
        readouts=ptt_extended.measure(ecg_codes, bcg_codes, samples, count, detected),
        entries=entries,
    )


def restless(bcg: Ints, limit: int) -> Bools:
    if not bcg.any():
        return np.zeros(len(bcg), bool)
    shift = spec.BASELINE_SHIFT
    return np.asarray(np.abs(bcg - (leaky_sums(bcg, shift)[:-1] >> shift)) > limit)


def reports(settings: Mapping[str, int], sensed: Sensed) -> list[spec.Report]:
    """The monitor's: one for each readout, for a host that misses no pair and loses no record."""
    found, _ = measured(settings, sensed)
    for (record, r_marks, *_), readout in zip(found, sensed.readouts, strict=True):
        if record["still"] and len(r_marks) > 1:
            r_waves, said = np.array(r_marks) * spec.MARK, VERDICT.decode(readout.verdict)
            record["ecg_rate"] = rate(len(r_waves) - 1, r_waves[-1] - r_waves[0])
            record |= (
                verdict.of_asic(r_waves, window_samples(settings), unlocked=record["unlocked"] > 0)
                if "asic" in spec.SENSORS.decode(settings["sensors"])
                else {
                    "ecg_confident": int("confident" in said),
                    "irregular": int("irregular" in said),
                }
            )
        record |= verdict.of_rates(record)
    return found


def measured(
    settings: Mapping[str, int], sensed: Sensed
) -> tuple[list[spec.Report], list[pulses.Found]]:
    """What the monitor and the hub share, which is all but the ECG's rate and the verdict.

    Beside the reports are each one's pulses.
    """
    samples, sensors = window_samples(settings), spec.SENSORS.decode(settings["sensors"])
    values = sensed.bcg * ("bcg" in sensors)
    strays, totals = (
        np.pad(each, (FIRST_FILTERED, 0)).reshape(-1, samples).sum(axis=1)
        for each in (restless(values, settings["still_limit"]), values)
    )
    if sensed.shaken is not None:
        strays[sensed.shaken] = samples
    still = strays <= spec.RESTLESS_SAMPLES
    light, faults = sensed.light, {}
    if sensed.entries is not None:
        faults = pulses.faults(sensed.entries, light := light_of(sensed.entries))
    bcg, records, windows = Bcg(values, samples), [], []
    beats = {
        **sensed.beats,
        "kept": sensed.beats["at"] >= 0 if sensed.kept is None else sensed.kept,
    }
    for number, readout in enumerate(sensed.readouts):
        own = {name: column[beats["at"] // samples == number] for name, column in beats.items()}
        times = own["r"] * spec.SAMPLE + own["eighth"] * spec.MARK - spec.SAMPLE // 2
        times -= spec.FILTER_DELAY
        r_waves = times[own["kept"] > 0][: spec.MOST_BEATS * ("no_beat" not in readout.flags)]
        record = dict.fromkeys((field.name for field in spec.WHOLE_RECORD.fields), 0) | {
            "valid": 1,
            "number": number % (1 << 16),
            "still": int(still[number]),
            "unlocked": int(own["unlocked"].any()),
            **{flag.name: int(flag.name in readout.flags) for flag in spec.PTT_FLAGS},
            **{flag: int(number in at // samples) for flag, at in faults.items()},
            "summed": readout.summed,
            "beats": len(r_waves),
        }
        record["j_on_edge"] |= readout.rj > 0 and bcg.is_j_late(own["at"], times)
        if record["still"] and readout.rj and not record["j_on_edge"]:
            record |= _of_j(readout, towards_zero(int(totals[number]) << spec.J_SHIFT, samples))
        records.append(record)
        windows.append(pulses.Window(bool(record["still"]), r_waves, record["rj_ms"]))

    of_bcg = bcg.vitals(strays)
    of_ppg = [pulses.NONE] * len(windows)
    if light:
        of_ppg = pulses.vitals(light, samples, windows, bcg.since_j)
    found = []
    for number, (record, (times, *_, fields)) in enumerate(zip(records, of_ppg, strict=True)):
        record |= of_bcg[number] | fields
        r_marks, pulse_marks = (
            tuple(((each + spec.MARK // 2) // spec.MARK - spec.EIGHTHS * number * samples).tolist())
            for each in (windows[number].r_waves, times)
        )
        found.append(spec.Report(record, r_marks, pulse_marks, sensed.readouts[number].beat))
    return found, of_ppg


def _of_j(readout: Readout, level: int) -> dict[str, int]:
    """``level`` is the BCG's mean, in the unit of ``j_amplitude``."""
    height = int(np.uint16(readout.j_height).view(np.int16))
    return {
        "rj": readout.rj,
        "ij": readout.ij,
        "rj_ms": readout.rj_ms,
        "rj_jumped": int("rj_jumped" in VERDICT.decode(readout.verdict)),
        "j_amplitude": max(
            towards_zero(height << BEAT_SHIFT + spec.J_SHIFT, readout.summed) - level, 0
        ),
    }
