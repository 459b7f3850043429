"""The ECG controller in closed loop with the ASIC, as compiled RTL or as the golden model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from auricle.golden import ecg_loop
from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.host import firmware
from auricle.host.asic_vitals import asic_vitals
from auricle.host.ecg_driver import Beats, EcgDriver, beats_from
from auricle.host.recording import Channel
from auricle.host.vitals import Vitals, could_hide_a_beat
from auricle.sim.compare import Tally
from auricle.sim.ecg_rig import Probe, compare, system_design
from auricle.sim.link import ECG_LINK
from auricle.sim.replay import wires
from auricle.sim.replay.compiled import CompiledCore
from auricle.spec import ecg
from auricle.spec.arrays import Bools, Floats
from auricle.spec.cores import ECG_DIGITAL

_LAST_ENTRY_CLOCKS = 20
_CHEST_V = 1.5e-3


@dataclass(frozen=True, kw_only=True)
class Loop:
    """A run's beats, with the golden model's run beside."""

    beats: Beats
    golden: ecg_loop.Run


def close_loop(
    asic: ecg_loop.Asic, duration_s: float, tally: Tally | None, settings: Mapping[str, int]
) -> Loop:
    """Run from reset for whole epochs. With a ``tally`` the beats are the RTL's, checked."""
    epoch_s = ecg_loop.epoch_clocks(settings) / ecg.CLOCK_HZ
    epochs = math.ceil(duration_s / epoch_s)
    golden = ecg_loop.run(asic, epochs, settings)
    entries = golden.entries
    if tally is not None:
        probe = Probe(asic)
        driver = EcgDriver(CompiledCore(system_design(), ECG_LINK, wires.to_ecg(probe)))
        if settings:
            driver.start(**settings)
        driver.listen(epochs * epoch_s + _LAST_ENTRY_CLOCKS / ecg.CLOCK_HZ)
        found = driver.entries()
        compare(tally, ECG_DIGITAL.name, probe, found, golden)
        entries = {name: column[: len(entries[name])] for name, column in found.items()}
    return Loop(beats=beats_from(entries, settings), golden=golden)


@dataclass(frozen=True, kw_only=True)
class AsicReplay:
    """A recording's ECG as the ASIC was given it, and what the controller made of it."""

    start_s: float
    electrodes_v: Floats
    missing: Bools
    loop: Loop

    @property
    def inverted(self) -> bool:
        reverse = self.loop.beats.reverse
        return bool(2 * reverse.sum() > len(reverse))

    def vitals(self, start_s: float, end_s: float) -> tuple[Floats, Vitals]:
        span_s = start_s - self.start_s, end_s - self.start_s
        times_s, vitals = asic_vitals(self.loop.beats, *span_s)
        missing = self.missing[slice(*(round(at_s * ecg.CLOCK_HZ) for at_s in span_s))]
        if missing.any():
            vitals = replace(vitals, flags=(*vitals.flags, "gap"))
        if could_hide_a_beat(missing, ecg.CLOCK_HZ):
            vitals = replace(vitals, heart_rate_bpm=None)
        return self.start_s + times_s, vitals


def as_electrodes(channel: Channel) -> firmware.Sampled:
    """In volts at the ASIC's rate, scaled to a chest's, since the ECG's unit is unknown."""
    sampled = firmware.sample({"ecg": channel}, ecg.CLOCK_HZ)["ecg"]
    swing = firmware.usual_swing(sampled.values, ecg.CLOCK_HZ)
    return firmware.Sampled(sampled.values * (_CHEST_V / swing if swing else 0.0), sampled.missing)


def replay_ecg(channel: Channel, start_s: float, tally: Tally | None) -> AsicReplay:
    """From reset."""
    volts = as_electrodes(channel)
    loop = close_loop(EcgAsic(volts.values), len(volts.values) / ecg.CLOCK_HZ, tally, {})
    return AsicReplay(start_s=start_s, electrodes_v=volts.values, missing=volts.missing, loop=loop)
