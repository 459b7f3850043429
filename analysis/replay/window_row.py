"""One window of a replay."""

from collections.abc import Callable
from typing import NamedTuple

from auricle.host.monitor.units import Fused
from auricle.host.ppg_core.pulses import PulseVitals
from auricle.host.ptt_processor.units import Vitals


class Seen(NamedTuple):
    """What only the host knows of the light.

    ``flags`` say why it gives no ratio. ``noticed`` gives the flags of a stretch, in seconds.
    """

    flags: tuple[str, ...]
    inverted: bool
    noticed: Callable[[float, float], tuple[str, ...]]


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
