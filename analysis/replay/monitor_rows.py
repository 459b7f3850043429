"""One of the monitor's reports as a row, with what only the host can know of its signals."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from auricle.analysis.replay.ptt_processor import Window, make_window
from auricle.analysis.replay.window_row import Row, Seen
from auricle.host.monitor.units import SIGNAL_FLAGS, doubts, fuse
from auricle.host.ppg_core.pulses import PulseVitals
from auricle.host.ptt_processor import scaling
from auricle.recordings import resampling
from auricle.spec import monitor as spec
from auricle.spec.ptt_processor import extended as ptt_extended

_MARK_S = spec.MARK / spec.STEP_HZ
_NEAR_S = 0.01


def monitor_row(
    start_s: float,
    stimulus: scaling.Stimulus,
    report: spec.Report,
    sampled: Mapping[str, resampling.Sampled],
    light: Seen | None,
    *,
    real: int,
    with_asic: bool = False,
    sees_gaps: bool = False,
) -> tuple[Window, Row]:
    """``sampled`` is empty for a PPG alone. The samples from ``real`` on were padding.

    A core that ``sees_gaps`` leaves them out of its rate itself.
    """
    record, fused = report.record, fuse(report.record)
    # An R wave that was made partly of padding is not the recording's.
    last = real - stimulus.span.start
    r_marks = [mark for mark in report.r_marks if spec.filtered_sample(mark) < last]
    r_marks *= record["agree"] or not record["unlocked"]
    window = make_window(start_s, stimulus, _readout(report, r_marks), sampled)
    vitals = window.vitals
    if vitals.heart_rate_bpm is None and fused.ecg_rate_bpm and not sees_gaps:
        # The ASIC was not locked, or a gap may have hidden a beat.
        fused = fused.without_ecg()
    if not sampled:
        # Nothing could have confirmed it.
        fused = replace(fused, trusted=None)
    if record["beats"] and not r_marks:
        fused = replace(fused, pat_ms=None, ptt_ms=None, j_codes=None)

    pulse, noticed = PulseVitals(), {"unlocked": with_asic and not r_marks}
    if light:
        has_gap = light.has_gap(window.start_s, window.end_s)
        ratio = None if light.flags else fused.ratio_of_ratios
        times_s = [window.start_s + _MARK_S * mark for mark in report.pulse_marks]
        if has_gap:
            # One that lies where the samples were missing is not the recording's.
            times_s = [t for t in times_s if not light.has_gap(t - _NEAR_S, t + _NEAR_S)]
        pulse = PulseVitals(
            times_s=tuple(times_s),
            rate_bpm=fused.ppg_rate_bpm,
            ratios=(ratio,) if ratio else (),
        )
        measuring = bool(record["still"] and pulse.times_s)
        noticed |= {
            "gap": has_gap,
            "no_pulse": bool(record["still"]) and not pulse.times_s,
            "unsteady_ratio": measuring and not (ratio or light.flags),
            "no_transit_time": measuring and bool(sampled) and not (fused.pat_ms or fused.ptt_ms),
        }
    noticed["no_bcg_rate"] = "bcg" in sampled and bool(record["still"]) and not fused.bcg_rate_bpm

    rate_bpm, beats, flags = fused.heart_rate_bpm, len(r_marks), vitals.flags
    if "ecg" not in sampled:
        beats, explained = len(pulse.times_s), bool(rate_bpm or not sampled)
        flags = tuple(flag for flag in flags if not (flag == "no_beat" and explained))
    flags += doubts(record, fused) + tuple(flag for flag in SIGNAL_FLAGS if record[flag])
    flags += tuple(flag for flag, raised in noticed.items() if raised)
    flags = tuple(dict.fromkeys(flags))
    vitals = replace(vitals, heart_rate_bpm=rate_bpm, flags=flags, confident=fused.confident)
    peaks_s = tuple(round(window.start_s + _MARK_S * mark, 6) for mark in r_marks)
    row = Row(window.start_s, window.end_s, beats, peaks_s, vitals, pulse, fused)
    return replace(window, vitals=vitals), row


def _readout(report: spec.Report, r_marks: Sequence[int]) -> ptt_extended.Readout:
    """What the PTT processor alone would have said."""
    record, found = report.record, bool(r_marks)
    flags = {flag.name: record[flag.name] for flag in spec.PTT_FLAGS} if found else {"no_beat": 1}
    return ptt_extended.Readout(
        first_r=0,
        last_r=0,
        beats=len(r_marks),
        rj=record["rj"] * found,
        ij=record["ij"] * found,
        status=ptt_extended.STATUS.encode(**flags),
        r_waves=tuple(map(spec.filtered_sample, r_marks)),
        finished=0,
        summed=record["summed"],
        j_amplitude=0,
        verdict=ptt_extended.VERDICT.encode(
            **{name: record[name] * found for name in ("irregular", "rj_jumped")}
        ),
        rj_ms=record["rj_ms"] * found,
        j_height=0,
        beat=report.beat,
    )
