"""A recording's ECG and BCG through the PTT processor, as compiled RTL or as the golden model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from auricle.analysis.replay.recording_parts import Part
from auricle.golden.digital.ptt_processor import extended as golden_extended
from auricle.golden.digital.ptt_processor import published as golden
from auricle.host.ptt_processor import extended_scaling, scaling
from auricle.host.ptt_processor.driver import PttDriver
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.host.ptt_processor.units import Vitals, interpret
from auricle.host.transport import Transport
from auricle.recordings import resampling
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.tally import Tally
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.ptt_processor import extended as ptt_extended


@dataclass(frozen=True, kw_only=True)
class Window:
    """One measurement: what the core was given, what it answered, and what that means."""

    start_s: float
    stimulus: scaling.Stimulus
    readout: ptt.Readout
    vitals: Vitals

    @property
    def end_s(self) -> float:
        span = self.stimulus.span
        return self.start_s + int(span.stop - span.start) / ptt.SAMPLE_RATE_HZ

    @property
    def r_peaks_s(self) -> list[float]:
        return [round(time_s, 6) for time_s in self.filtered_times_s(self.readout.r_waves).tolist()]

    def filtered_times_s(self, samples: ArrayLike) -> Floats:
        """Where these filtered samples lie on the recording's axis, with the delay taken out."""
        undelayed = np.asarray(samples, np.float64) - ptt.DELAY_SAMPLES
        return self.start_s + undelayed / ptt.SAMPLE_RATE_HZ


def replay_windows(
    part: Part,
    params: ptt.PttParams,
    core: Transport | None,
    tally: Tally | None,
    progress: Callable[[int, int], object],
) -> tuple[list[Window], bool]:
    """The measurements, and whether the ECG points down. Without a ``core``, the golden model's."""
    if params.extended:
        return _replay_extended(part, core, tally, progress)
    driver = PttDriver(core) if core else None
    sampled = resampling.sample(part.signals)
    stimuli, inverted = scaling.plan(sampled, part.stride)
    windows = []
    for index, stimulus in enumerate(stimuli):
        inputs = stimulus.ecg_codes, stimulus.bcg_codes, stimulus.threshold
        readout = expected = golden.measure(params, *inputs)
        if driver and tally:
            _mark(core, stimulus.span.start)
            readout = driver.measure(*inputs)
            name = f"{PTT_PROCESSOR.name}, window {index}"
            tally.readout(name, readout, expected, len(stimulus.ecg_codes))
        windows.append(make_window(part.start_s, stimulus, readout, sampled))
        progress(index + 1, len(stimuli))
    return windows, inverted


def _replay_extended(
    part: Part,
    core: Transport | None,
    tally: Tally | None,
    progress: Callable[[int, int], object],
) -> tuple[list[Window], bool]:
    sampled = resampling.sample(part.signals)
    stream = extended_scaling.plan(sampled, part.stride)
    inputs = stream.ecg_codes, stream.bcg_codes, stream.samples, stream.count
    readouts = golden_extended.measure(*inputs)
    if core is None or tally is None:
        progress(stream.count, stream.count)
    else:
        driver = ExtendedDriver(core)
        for index, readout in enumerate(driver.measure(*inputs)):
            name = f"{PTT_PROCESSOR.name}, window {index}"
            tally.readout(name, readout, readouts[index], stream.samples)
            readouts[index] = readout
            _mark(core, driver.fed)
            progress(index + 1, stream.count)

    windows = []
    for index, readout in enumerate(readouts):
        stimulus = stream.stimulus(index)
        # The core disowns peaks of noise. One that the filter made partly of padding is not the
        # recording's.
        announced = readout.r_waves if readout.beats else ()
        r_waves = tuple(r - stimulus.span.start for r in announced if r < stream.real)
        shown = replace(readout, r_waves=r_waves, beats=min(len(r_waves), ptt.MAX_BEATS))
        if not r_waves:
            nothing = ptt_extended.STATUS.encode(no_beat=True)
            shown = replace(readout, r_waves=(), beats=0, rj=0, ij=0, status=nothing, verdict=0)
        windows.append(make_window(part.start_s, stimulus, shown, sampled))
    return windows, "ecg" in sampled and scaling.points_down(sampled["ecg"].values)


def _mark(core: Transport | None, pair: int) -> None:
    """Reading results takes time in the simulation, and none in the recording."""
    if isinstance(core, CompiledCore):
        core.mark(pair / ptt.SAMPLE_RATE_HZ)


def make_window(
    start_s: float,
    stimulus: scaling.Stimulus,
    readout: ptt.Readout,
    sampled: Mapping[str, resampling.Sampled],
) -> Window:
    """``start_s`` is the part's."""
    return Window(
        start_s=start_s + stimulus.span.start / ptt.SAMPLE_RATE_HZ,
        stimulus=stimulus,
        readout=readout,
        vitals=interpret(readout, stimulus, sampled.get("ecg"), sampled.get("bcg")),
    )
