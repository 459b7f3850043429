"""The PPG core in closed loop with its front end, as compiled RTL or as the golden model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from auricle.analysis.replay.window_row import Seen
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.host.ppg_core.driver import target_steps
from auricle.host.ppg_core.pulses import Pulses, PulseVitals, find_pulses, pulse_vitals
from auricle.host.ppg_core.scaling import RATE_HZ, Light
from auricle.host.ppg_core.units import Photocurrents
from auricle.sim.compiled.waves import Waves
from auricle.sim.loops.ppg_core.closed_loop import close_loop, office_scene
from auricle.sim.tally import Tally
from auricle.spec import ppg_core as ppg

_START_UP_S = 0.5


@dataclass(frozen=True, kw_only=True)
class PpgReplay:
    """A recording's light, and what the core made of it, on the recording's own time axis."""

    light: Light
    start_s: float
    currents: Photocurrents

    @cached_property
    def _pulses(self) -> Pulses:
        """They are found in the infrared, which is lit one slot after the red."""
        coupling = self.currents.diode_a / self.currents.led_a
        return find_pulses(self.currents.time_s + ppg.SLOT_S, coupling, 1 / ppg.FRAME_S)

    @cached_property
    def seen(self) -> Seen:
        # Each sample stands for the half periods around it.
        missing_s = self.start_s + (np.flatnonzero(self.light.missing) + 0.5) / RATE_HZ
        return Seen(self.light.flags, self.light.inverted, missing_s)

    def vitals(self, start_s: float, end_s: float) -> PulseVitals:
        """For the PPG core alone, which leaves the pulses to its host."""
        found = pulse_vitals(self._pulses, start_s, end_s, ratio=not self.light.flags)
        time_s, flags = self.currents.time_s, self.currents.flags
        rows = slice(*np.searchsorted(time_s, [max(start_s, self.start_s + _START_UP_S), end_s]))
        noticed = {
            "ppg_clipped": flags["clipped"][rows].any(),
            "too_dark": flags["too_dark"][rows].any(),
            "too_bright": flags["too_bright"][rows].any(),
            "gap": self.seen.has_gap(start_s, end_s),
        }
        return replace(found, flags=(*found.flags, *(f for f, on in noticed.items() if on)))


def replay_light(
    light: Light,
    start_s: float,
    tally: Tally | None,
    progress: Callable[[float], object],
    waves: Waves | None,
) -> PpgReplay:
    scene, settings = office_scene(light), {"target": target_steps(light.target_a)}
    loop = close_loop(
        lambda: PpgFrontEnd(scene), light.duration_s, tally, settings, progress, waves
    )
    return seen_light(light, start_s, loop.currents)


def seen_light(light: Light, start_s: float, currents: Photocurrents) -> PpgReplay:
    time_s = currents.time_s
    missing = np.interp(time_s * RATE_HZ, np.arange(len(light.missing)), light.missing) > 0
    diode_a = np.where(missing[:, np.newaxis], np.nan, currents.diode_a)
    currents = replace(currents, time_s=start_s + time_s, diode_a=diode_a)
    return PpgReplay(light=light, start_s=start_s, currents=currents)
