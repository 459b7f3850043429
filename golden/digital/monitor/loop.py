"""The monitor's model in closed loop with both its front ends."""

from collections.abc import Mapping
from dataclasses import dataclass

from auricle.golden.digital.ecg_digital import loop as ecg_loop
from auricle.golden.digital.monitor import records as golden
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints


@dataclass(frozen=True)
class Run:
    """Each window's report, and the run of each front end that is on."""

    reports: list[spec.Report]
    light: ppg_loop.Run | None
    asic: ecg_loop.Run | None


def run(
    settings: Mapping[str, int],
    ecg_codes: Ints,
    bcg_codes: Ints,
    front_end: ppg_loop.FrontEnd | None,
    asic: ecg_loop.Asic | None,
) -> Run:
    """``settings`` replace the reset values. The front ends are those that they turn on."""
    settings = {**spec.REGISTERS.defaults(), **settings}
    whole = len(ecg_codes) - len(ecg_codes) % golden.window_samples(settings)
    ecg_codes, bcg_codes = ecg_codes[:whole], bcg_codes[:whole]
    light = beats = None
    if front_end:
        frames = max(whole * spec.SAMPLE // spec.FRAME - 1, ppg_entries.FIRST_OUTPUT + 1)
        light = ppg_loop.run(front_end, frames, spec.ppg_settings(settings))
    if asic:
        own = {name: settings[name] for name in spec.ASIC_SETTINGS}
        clocks = whole * ecg.CLOCK_HZ // ptt.SAMPLE_RATE_HZ
        beats = ecg_loop.run(asic, clocks // ecg_loop.epoch_clocks(own) + 1, own)
    sensed = golden.sense(
        settings,
        ecg_codes,
        bcg_codes,
        ppg_entries.entries(light.frames) if light else None,
        beats.entries if beats else None,
    )
    return Run(golden.reports(settings, sensed), light, beats)
