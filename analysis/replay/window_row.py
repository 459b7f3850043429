"""One window of a replay."""

from typing import NamedTuple

from auricle.host.monitor.units import Fused
from auricle.host.ppg_core.pulses import PulseVitals
from auricle.host.ptt_processor.units import Vitals


class Row(NamedTuple):
    """All that the cores say of it. ``j_rise_codes`` is J over the averaged beat's first word."""

    start_s: float
    end_s: float
    beats: int
    r_peaks_s: tuple[float, ...]
    vitals: Vitals
    pulse: PulseVitals = PulseVitals()
    fused: Fused = Fused()
    j_rise_codes: float | None = None
