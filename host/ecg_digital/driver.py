"""The ECG controller's driver, for any transport."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from auricle.host.common.entry_queue import EntryQueue
from auricle.host.transport import Transport
from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Bools, Floats, Ints
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.errors import DeviceError

PATH_DELAY_S = 4.7e-3
"""From an R wave to the midpoint of its pulse, at the reset bandwidths."""


def tuned(
    *,
    gain_db: float = 47,
    qrs_hz: float = ecg_config.QRS_HZ,
    baseline_hz: float = ecg_config.BASELINE_HZ,
    polarity: ecg.Polarity = ecg.Polarity.SEARCH,
    **seconds: float,
) -> dict[str, int]:
    """Settings from physical units. ``seconds`` are registers in clocks, such as ``glitch_s``."""
    return {
        "pga_gain": ecg_config.gain_code(gain_db),
        "qrs_bias": ecg_config.bias_code(qrs_hz, ecg_config.QRS_HZ),
        "baseline_bias": ecg_config.bias_code(baseline_hz, ecg_config.BASELINE_HZ),
        "polarity": polarity,
        **{name.removesuffix("_s"): round(ecg.CLOCK_HZ * each) for name, each in seconds.items()},
    }


_UP = ecg.Polarity.UPRIGHT
PRESETS = {
    "ear": tuned(gain_db=84, qrs_hz=20, baseline_hz=8, glitch_s=0.0074, narrow_s=0),
    "ppg": tuned(qrs_hz=8, baseline_hz=2, polarity=_UP, glitch_s=0.02, narrow_s=0.06, widest_s=0.5),
    "bcg": tuned(
        gain_db=56,
        qrs_hz=16,
        baseline_hz=12,
        polarity=_UP,
        glitch_s=0.01,
        narrow_s=0.03,
        shortest_s=0.5,
    ),
    "breath": tuned(
        qrs_hz=1,
        baseline_hz=0.05,
        polarity=_UP,
        glitch_s=0.033,
        narrow_s=0.5,
        widest_s=6,
        shortest_s=1.5,
        longest_s=10,
    ),
}
"""For other signals than a chest ECG. All but the ear's expect about 1 mV, pointing up."""


@dataclass(frozen=True, kw_only=True)
class Beats:
    """A row for each beat. Times run from the start and still hold the analog path's delay.

    ``rr_s`` is NaN where there was no beat before, or none for 17 s.
    """

    time_s: Floats
    rr_s: Floats
    width_s: Floats
    regular: Bools
    locked: Bools
    irregular: Bools
    reverse: Bools


def beats_from(entries: Mapping[str, Ints], settings: Mapping[str, int]) -> Beats:
    glitch = max({**ecg.REGISTERS.defaults(), **settings}["glitch"], ecg.MIN_GLITCH)
    stamps = entries["time_high"] << 16 | entries["time_low"]
    halves = np.cumsum(np.diff(stamps, prepend=0) % (1 << ecg.TIME_BITS))
    rr = np.where(entries["rr"] == ecg.NO_INTERVAL, np.nan, entries["rr"])
    return Beats(
        time_s=(halves / 2 - glitch - ecg.INPUT_DELAY + 0.5) / ecg.CLOCK_HZ,
        rr_s=rr / 2 / ecg.CLOCK_HZ,
        width_s=entries["width"] / ecg.CLOCK_HZ,
        regular=entries["run"] > 0,
        **{flag: entries[flag] > 0 for flag in ("locked", "irregular", "reverse")},
    )


class EcgDriver(EntryQueue):
    """The core runs from reset. :meth:`start` is for other settings, or for a known time 0."""

    def __init__(self, transport: Transport, params: ecg.EcgParams = ecg.PUBLISHED) -> None:
        super().__init__(transport, params.registers)
        self._params = params

    def start(self, **settings: int) -> None:
        """Start afresh, with ``settings`` in place of those registers' defaults."""
        self._begin(settings)
        self.registers.write(**self.settings, restart=1)

    def listen(self, seconds: float) -> None:
        """Let the time pass, reading often enough to lose nothing. A chain fault is an error."""
        # No two beats come within three quarters of the shortest interval.
        gap_clocks = max(0.75 * self.settings["shortest"], 2 * ecg.MIN_GLITCH)
        polls = math.ceil(seconds / (self._params.fifo_entries / 2 * gap_clocks / ecg.CLOCK_HZ))
        for _ in range(polls):
            self.read(pause_s=seconds / polls)
            if "chain_fault" in self.status():
                raise DeviceError(
                    "the ASIC's configuration does not read back; check the cfg pins and its power"
                )

    def status(self) -> tuple[str, ...]:
        return ecg.STATUS.decode(self.registers.read("status")["status"])
