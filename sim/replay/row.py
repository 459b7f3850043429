"""One window of a replay."""

from typing import NamedTuple

from auricle.host.monitor_vitals import Fused
from auricle.host.pulse import PulseVitals
from auricle.host.vitals import Vitals


class Row(NamedTuple):
    """All that the cores say of it."""

    start_s: float
    end_s: float
    beats: int
    r_peaks_s: tuple[float, ...]
    vitals: Vitals
    pulse: PulseVitals = PulseVitals()
    fused: Fused = Fused()
