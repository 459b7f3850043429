"""A recording's ECG and BCG through the PTT processor, as compiled RTL or as the golden model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from auricle.flow.verilog import ptt_design
from auricle.golden.digital import ptt as golden
from auricle.host import firmware
from auricle.host.ptt_driver import PttDriver
from auricle.host.recording import Channel
from auricle.host.vitals import Vitals, interpret
from auricle.sim.compare import Tally
from auricle.sim.link import Link
from auricle.sim.replay.compiled import CompiledCore
from auricle.spec import ptt
from auricle.spec.arrays import Floats
from auricle.spec.cores import PTT_PROCESSOR


@dataclass(frozen=True, kw_only=True)
class Window:
    """One measurement: what the core was given, what it answered, and what that means."""

    start_s: float
    stimulus: firmware.Stimulus
    readout: ptt.Readout
    vitals: Vitals

    @property
    def end_s(self) -> float:
        return self.start_s + len(self.stimulus.ecg_codes) / ptt.SAMPLE_RATE_HZ

    @property
    def r_peaks_s(self) -> list[float]:
        return [round(time_s, 6) for time_s in self.filtered_times_s(self.readout.r_waves).tolist()]

    def filtered_times_s(self, samples: ArrayLike) -> Floats:
        """Where these filtered samples lie on the recording's axis, with the delay taken out."""
        undelayed = np.asarray(samples, np.float64) - ptt.DELAY_SAMPLES
        return self.start_s + undelayed / ptt.SAMPLE_RATE_HZ


def replay_windows(
    channels: Mapping[str, Channel],
    start_s: float,
    params: ptt.PttParams,
    tally: Tally | None,
    progress: Callable[[int, int], object],
) -> tuple[list[Window], bool]:
    """The measurements, and whether the ECG was negated. With a ``tally`` they are the RTL's."""
    driver = None if tally is None else PttDriver(CompiledCore(ptt_design(params), Link()))
    sampled = firmware.sample(channels)
    stimuli, inverted = firmware.plan(sampled)
    windows = []
    for index, stimulus in enumerate(stimuli):
        inputs = stimulus.ecg_codes, stimulus.bcg_codes, stimulus.threshold
        readout = expected = golden.measure(params, *inputs)
        if driver and tally:
            readout = driver.measure(*inputs)
            name = f"{PTT_PROCESSOR.name}, window {index}"
            tally.readout(name, readout, expected, len(stimulus.ecg_codes))
        windows.append(
            Window(
                start_s=start_s + stimulus.span.start / ptt.SAMPLE_RATE_HZ,
                stimulus=stimulus,
                readout=readout,
                vitals=interpret(readout, stimulus, sampled.get("ecg"), sampled.get("bcg")),
            )
        )
        progress(index + 1, len(stimuli))
    return windows, inverted
