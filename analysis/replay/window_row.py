"""One window of a replay."""

from typing import NamedTuple

from auricle.host.hub.units import More
from auricle.host.monitor.units import Fused
from auricle.host.ppg_core.pulses import PulseVitals
from auricle.host.ptt_processor.units import Vitals
from auricle.spec.arrays import Floats

_FROM_R = ("rj_ms", "ij_ms", "j_mg", "stroke_volume_ml", "cardiac_output_l_min")
_SOURCES = {
    **dict.fromkeys(_FROM_R, "ecg"),
    **dict.fromkeys(("pulse_rate_bpm", "ratio_of_ratios"), "ppg"),
    "bcg_rate_bpm": "bcg",
}


class Seen(NamedTuple):
    """What only the host knows of the light.

    ``flags`` say why it gives no ratio. It was ``missing`` at those times, in seconds.
    """

    flags: tuple[str, ...]
    inverted: bool
    missing_s: Floats

    def has_gap(self, from_s: float, to_s: float) -> bool:
        first, stop = self.missing_s.searchsorted([from_s, to_s])
        return bool(first < stop)


class Row(NamedTuple):
    """All that the cores say of it. ``j_shape`` is the BCG around the wave that they took for J."""

    start_s: float
    end_s: float
    beats: int
    r_peaks_s: tuple[float, ...]
    vitals: Vitals
    pulse: PulseVitals = PulseVitals()
    fused: Fused = Fused()
    j_shape: Floats | None = None
    more: More = More()

    def is_sure_of(self, key: str) -> bool:
        """Whether the chip is confident of the signals behind that value, or gives no verdict."""
        if getattr(self.more, key, None) is not None:
            return True
        if not self.vitals.confident:
            return self.vitals.confident is None
        if key in ("pat_ms", "ptt_ms"):
            return bool(self.fused.trusted)
        return key not in _SOURCES or _SOURCES[key] in (self.fused.sure or ("ecg",))
