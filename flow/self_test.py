"""A short run of each core that needs no front end, with what its golden model expects.

The ADC's comparator must read high throughout, and the ASIC's pins low.
"""

from typing import Any, Protocol

import numpy as np

from auricle.golden.digital.hub import results as hub_results
from auricle.golden.digital.monitor import loop as monitor_loop
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.golden.digital.ptt_processor import extended as ptt_extended
from auricle.golden.digital.ptt_processor import published as golden_ptt
from auricle.spec import ecg_digital as ecg
from auricle.spec import hub, monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.cores import ECG_DIGITAL, HUB, PPG_CORE, PTT_PROCESSOR
from auricle.spec.hub import gains


class Script(Protocol):
    """Whatever records the steps, to carry them out from reset."""

    def write(self, **values: int) -> None: ...

    def wait(self, clocks: int) -> None: ...

    def expect(self, **values: int) -> None: ...


def play(steps: Script, core: str, params: Any, *, paced: bool = False) -> None:
    """``paced`` waits after each pair of samples, for a bus that is faster than the filter."""
    if core == PTT_PROCESSOR.name:
        _one_beat(steps, params, paced)
    elif core == PPG_CORE.name:
        _first_entry(steps, params)
    elif core == ECG_DIGITAL.name:
        steps.write(narrow=0x2A55)
        steps.wait(ecg.SETTLE_CLOCKS)
        status = ecg.STATUS.encode(surveying=1, chain_fault=1)
        steps.expect(part_id=ecg.PART_ID, narrow=0x2A55, status=status)
    elif core == HUB.name:
        _flat_window(steps)
    else:
        _first_record(steps)


def _one_beat(steps: Script, params: ptt.PttParams, paced: bool) -> None:
    def wave(at: float, width: float) -> Ints:
        return np.array(params.mid_scale + height * np.exp(-(((time - at) / width) ** 2)), np.int64)

    time = np.arange(params.window_words + 2 * params.taps + 4)
    height, threshold = (level << params.adc_bits >> ptt.CODE_BITS for level in (300, 100))
    r_wave, stretch = params.taps + 4, params.sample_rate_hz / ptt.SAMPLE_RATE_HZ
    ecg_codes, bcg_codes = wave(r_wave, 3 * stretch), wave(r_wave + 30 * stretch, 8 * stretch)
    steps.write(samples=len(time), threshold=threshold, start=1)
    for ecg_code, bcg_code in zip(ecg_codes.tolist(), bcg_codes.tolist(), strict=True):
        steps.write(ecg=ecg_code, bcg=bcg_code)
        if paced:
            steps.wait(params.clocks_per_pair)
    steps.wait(32 * params.clocks_per_pair)
    readout = golden_ptt.measure(params, ecg_codes, bcg_codes, threshold)
    if params.extended:
        (readout,) = ptt_extended.measure(ecg_codes, bcg_codes, len(time), 1)
    steps.expect(**{name: getattr(readout, name) for name in ptt.RESULTS})


def _first_entry(steps: Script, params: ppg.PpgParams) -> None:
    settings = {"slot_clocks": ppg.MIN_SLOT_CLOCKS, "mode": ppg.Mode.FAST}
    frames = ppg_loop.run(lambda pins: ppg.ADC_MAX, params.span_frames, settings).frames
    entry = {name: column[0] for name, column in ppg_entries.entries(frames, params).items()}
    steps.write(**settings)
    steps.wait((params.span_frames + 2) * ppg.SLOTS * ppg.MIN_SLOT_CLOCKS)
    steps.expect(part_id=ppg.PART_ID, entry=ppg.ENTRY.encode(**entry))


def _first_record(steps: Script) -> None:
    tick_clocks, samples = monitor.MIN_TICK_CLOCKS, monitor.MIN_SAMPLES
    sensors = monitor.SENSORS.encode(ppg=1)
    settings = {"tick_clocks": tick_clocks, "samples": samples, "sensors": sensors}
    quiet = np.full(samples, ptt.MID_SCALE)
    (report,) = monitor_loop.run(settings, quiet, quiet, lambda pins: ppg.ADC_MAX, None).reports
    steps.write(**settings, run=1)
    # The work that ends a window takes less than the next one. Half a window more is for the start.
    steps.wait(5 * samples // 2 * monitor.SAMPLE_TICKS * tick_clocks)
    whole = monitor.WHOLE_RECORD.encode(**report.record)
    steps.expect(part_id=monitor.PART_ID, verdict=whole >> monitor.RECORD.width, record=whole)


def _flat_window(steps: Script) -> None:
    """The ticks are long enough for the program to keep up with a flat ECG."""
    tick_clocks, samples = 1024, gains.BLOCK_TICKS
    settings = {"sensors": hub.SENSORS.encode(ecg=1), "samples": samples}
    (report,) = hub_results.results(settings, {"ecg": np.zeros(samples, np.int64)}).reports
    steps.write(**settings, tick_clocks=tick_clocks, run=1)
    steps.wait(1024 * tick_clocks)
    steps.expect(part_id=hub.PART_ID, record=monitor.WHOLE_RECORD.encode(**report.record))
