"""The ECG controller in closed loop with the ASIC, as compiled RTL or as the golden model."""

from dataclasses import dataclass, replace

from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.host.ecg_digital.units import asic_vitals
from auricle.host.ptt_processor.units import Vitals, could_hide_a_beat
from auricle.recordings import resampling
from auricle.recordings.recording import Channel
from auricle.sim.compiled.waves import Waves
from auricle.sim.loops.ecg_digital.closed_loop import Loop, close_loop
from auricle.sim.tally import Tally
from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Bools, Floats

_CHEST_V = 1.5e-3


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
            vitals = replace(vitals, heart_rate_bpm=None, confident=False)
        return self.start_s + times_s, vitals


def as_electrodes(channel: Channel) -> resampling.Sampled:
    """In volts at the ASIC's rate, scaled to a chest's, since the ECG's unit is unknown."""
    sampled = resampling.sample({"ecg": channel}, ecg.CLOCK_HZ)["ecg"]
    swing = resampling.usual_swing(sampled.values, ecg.CLOCK_HZ)
    return resampling.Sampled(
        sampled.values * (_CHEST_V / swing if swing else 0.0), sampled.missing
    )


def replay_ecg(
    channel: Channel, start_s: float, tally: Tally | None, waves: Waves | None
) -> AsicReplay:
    """From reset."""
    volts = as_electrodes(channel)
    loop = close_loop(EcgAsic(volts.values), len(volts.values) / ecg.CLOCK_HZ, tally, {}, waves)
    return AsicReplay(start_s=start_s, electrodes_v=volts.values, missing=volts.missing, loop=loop)
