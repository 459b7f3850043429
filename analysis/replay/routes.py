"""One part of a recording through whichever cores suit its signals."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from auricle.analysis.replay.ecg_digital import AsicReplay, replay_ecg
from auricle.analysis.replay.monitor import replay_monitor
from auricle.analysis.replay.ppg_core import PpgReplay, replay_light
from auricle.analysis.replay.ptt_processor import Window, replay_windows
from auricle.analysis.replay.recording_parts import Part
from auricle.analysis.replay.window_row import Row, Seen
from auricle.host.hub.units import Interval, Rate
from auricle.host.ppg_core.scaling import as_light
from auricle.host.ptt_processor.units import Vitals
from auricle.host.transport import Transport
from auricle.sim.compiled.waves import Waves
from auricle.sim.tally import Tally
from auricle.spec import ptt_processor as ptt

_NO_ECG_OR_BCG = Vitals(heart_rate_bpm=None, rj_ms=None, ij_ms=None, flags=("no_ecg", "no_bcg"))


@dataclass(frozen=True, kw_only=True)
class Replayed:
    """A part's rows, and what each core saw. Only the hub gives those from ``light`` on."""

    part: Part
    rows: list[Row]
    windows: list[Window]
    inverted: bool
    ppg: PpgReplay | None = None
    asic: AsicReplay | None = None
    light: Seen | None = None
    rates: Sequence[Rate] = ()
    intervals: Sequence[Interval] = ()
    has_curve: bool = False


def window_count(duration_s: float) -> int:
    """How many windows of at most the PTT processor's length it fills."""
    return max(math.ceil(duration_s * ptt.SAMPLE_RATE_HZ / ptt.MAX_SAMPLES), 1)


def through_monitor(
    part: Part,
    tally: Tally | None,
    progress: Callable[[int, int], object],
    *,
    detector: str,
    bcg_mg: float | None,
) -> Replayed:
    found = replay_monitor(part, detector=detector, bcg_mg=bcg_mg, tally=tally, progress=progress)
    return Replayed(part=part, **found._asdict())


def through_cores(
    part: Part,
    tally: Tally | None,
    progress: Callable[[int, int], object],
    *,
    detector: str,
    params: ptt.PttParams,
    processor: Callable[[Waves | None], Transport],
) -> Replayed:
    """Each on its own. The rows are the PTT processor's windows, or like ones."""
    electrical, optical = part.electrical, part.optical
    duration_s = min(channel.duration_s for channel in (electrical or optical).values())
    later = window_count(duration_s) if optical else 0
    windows, inverted, asic, ppg = list[Window](), False, None, None
    # The ASIC finds only R, so RJ still takes the PTT processor, with its own R waves.
    if electrical and (detector == "ptt" or "bcg" in electrical):
        windows, inverted = replay_windows(
            part._replace(signals=electrical),
            params,
            None if tally is None else processor(part.waves),
            tally,
            lambda done, total: progress(done, total + later),
        )
    if detector == "asic":
        asic = replay_ecg(electrical["ecg"], part.start_s, tally, part.waves)
        inverted = asic.inverted
    if optical:
        done = len(windows)
        ppg = replay_light(
            as_light(optical),
            part.start_s,
            tally,
            lambda share: progress(done + int(share * later), done + later),
            part.waves,
        )

    rows = [Row(w.start_s, w.end_s, w.readout.beats, tuple(w.r_peaks_s), w.vitals) for w in windows]
    rows = rows or [Row(*span_s, 0, (), _NO_ECG_OR_BCG) for span_s in _spans_s(part, duration_s)]
    # The windows overlap a little, and a beat belongs to only one.
    stops_s = [*(row.start_s for row in rows[1:]), rows[-1].end_s]
    rows = [
        _joined(row, stop_s, asic, ppg, has_ecg="ecg" in electrical)
        for row, stop_s in zip(rows, stops_s, strict=True)
    ]
    return Replayed(part=part, rows=rows, windows=windows, inverted=inverted, ppg=ppg, asic=asic)


def _spans_s(part: Part, duration_s: float) -> Sequence[tuple[float, float]]:
    edges_s = np.linspace(0, duration_s, window_count(duration_s) + 1)
    if part.stride:
        edges_s = np.append(np.arange(0, duration_s, part.stride / ptt.SAMPLE_RATE_HZ), duration_s)
    return list(pairwise((part.start_s + edges_s).tolist()))


def _joined(
    row: Row, stop_s: float, asic: AsicReplay | None, ppg: PpgReplay | None, *, has_ecg: bool
) -> Row:
    """The beats and their rate are the ASIC's if it ran; with no ECG they are the pulses'."""
    rate_bpm, flags, confident = row.vitals.heart_rate_bpm, row.vitals.flags, row.vitals.confident
    if asic:
        peaks_s, found = asic.vitals(row.start_s, stop_s)
        row = row._replace(beats=len(peaks_s), r_peaks_s=tuple(peaks_s.round(6).tolist()))
        rate_bpm, flags = found.heart_rate_bpm, (*flags, *found.flags)
        flags, confident = tuple(flag for flag in flags if flag != "no_ecg"), found.confident
    if ppg:
        row = row._replace(pulse=ppg.vitals(row.start_s, stop_s))
        if not has_ecg:
            row, rate_bpm = row._replace(beats=len(row.pulse.times_s)), row.pulse.rate_bpm
    flags = tuple(dict.fromkeys((*flags, *row.pulse.flags)))
    vitals = replace(row.vitals, heart_rate_bpm=rate_bpm, flags=flags, confident=confident)
    return row._replace(vitals=vitals)
