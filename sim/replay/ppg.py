"""The PPG core in closed loop with its front end, as compiled RTL or as the golden model."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from auricle.flow.verilog import ppg_design
from auricle.golden import ppg_loop
from auricle.golden.analog.light import DESIGN_COUPLING, OFFICE, Scene, sampled
from auricle.golden.analog.ppg_front_end import PpgFrontEnd
from auricle.golden.digital import ppg_output
from auricle.host.light import RATE_HZ, Light
from auricle.host.photocurrent import Photocurrents, rebuild
from auricle.host.ppg_driver import PpgDriver, target_steps
from auricle.host.pulse import Pulses, PulseVitals, find_pulses, pulse_vitals
from auricle.host.queue import Entries
from auricle.sim.compare import Tally
from auricle.sim.link import PPG_LINK
from auricle.sim.ppg_rig import Probe, compare_entries, compare_pins
from auricle.sim.replay import wires
from auricle.sim.replay.compiled import CompiledCore
from auricle.spec import ppg
from auricle.spec.cores import PPG_CORE

_FRAMES_AT_ONCE = 512
_START_UP_S = 0.5


@dataclass(frozen=True, kw_only=True)
class Loop:
    """A run's entries and what the driver makes of them, with the golden model's run beside."""

    entries: Entries
    currents: Photocurrents
    golden: ppg_loop.Run
    probe: Probe


def close_loop(
    front_end: Callable[[], ppg_loop.FrontEnd],
    duration_s: float,
    tally: Tally | None,
    settings: Mapping[str, int],
    progress: Callable[[float], object] | None = None,
) -> Loop:
    """Run until the entries reach ``duration_s``, by default in ``fast`` with the shortest slots.

    With a ``tally`` the entries and ``probe`` are the RTL's, and are checked against the model.
    Each gets a new ``front_end``. ``progress`` is called with the share that is done.
    """
    settings = {"mode": ppg.Mode.FAST, "slot_clocks": ppg.MIN_SLOT_CLOCKS, **settings}
    count = max(math.ceil(duration_s / ppg.FRAME_S) + ppg.DELAY_FRAMES - ppg_output.FIRST_OUTPUT, 1)
    probe = Probe(front_end())
    golden = ppg_loop.run(
        probe if tally is None else front_end(), ppg_output.FIRST_OUTPUT + count, settings
    )
    if tally is None:
        entries = ppg_output.entries(golden.frames)
        if progress:
            progress(1)
    else:
        driver = PpgDriver(CompiledCore(ppg_design(), PPG_LINK, wires.to_ppg(probe)))
        driver.start(**settings)
        for done in range(0, count, _FRAMES_AT_ONCE):
            driver.collect(min(_FRAMES_AT_ONCE, count - done))
            if progress:
                progress(min((done + _FRAMES_AT_ONCE) / count, 1))
        entries = {name: column[:count] for name, column in driver.entries().items()}
        compare_pins(tally, PPG_CORE.name, probe.waveforms, golden.waveforms)
        compare_entries(tally, PPG_CORE.name, entries, golden.frames)
    currents = rebuild(entries, ppg.REGISTERS.defaults() | settings)
    return Loop(entries=entries, currents=currents, golden=golden, probe=probe)


@dataclass(frozen=True, kw_only=True)
class PpgReplay:
    """A recording's light, and what the core made of it, on the recording's own time axis."""

    light: Light
    start_s: float
    currents: Photocurrents
    pulses: Pulses

    def vitals(self, start_s: float, end_s: float) -> PulseVitals:
        found = pulse_vitals(self.pulses, start_s, end_s, ratio=not self.light.flags)
        time_s, flags = self.currents.time_s, self.currents.flags
        rows = slice(*np.searchsorted(time_s, [max(start_s, self.start_s + _START_UP_S), end_s]))
        samples = slice(*(round((at_s - self.start_s) * RATE_HZ) for at_s in (start_s, end_s)))
        noticed = {
            "ppg_clipped": flags["clipped"][rows].any(),
            "too_dark": flags["too_dark"][rows].any(),
            "too_bright": flags["too_bright"][rows].any(),
            "gap": self.light.missing[samples].any(),
        }
        return replace(found, flags=(*found.flags, *(f for f, on in noticed.items() if on)))


def office_scene(light: Light) -> Scene:
    """The LEDs shine through tissue that returns ``light``."""
    red, ir = (sampled(DESIGN_COUPLING * level, RATE_HZ) for level in (light.red, light.ir))
    return Scene(red=red, ir=ir, ambient=OFFICE)


def replay_light(
    light: Light, start_s: float, tally: Tally | None, progress: Callable[[float], object]
) -> PpgReplay:
    scene, settings = office_scene(light), {"target": target_steps(light.target_a)}
    loop = close_loop(lambda: PpgFrontEnd(scene), light.duration_s, tally, settings, progress)
    return seen_light(light, start_s, loop.currents)


def seen_light(light: Light, start_s: float, currents: Photocurrents) -> PpgReplay:
    time_s = currents.time_s
    missing = np.interp(time_s * RATE_HZ, np.arange(len(light.missing)), light.missing) > 0
    diode_a = np.where(missing[:, np.newaxis], np.nan, currents.diode_a)
    currents = replace(currents, time_s=start_s + time_s, diode_a=diode_a)
    # The pulses are found in the infrared, which is lit one slot after the red.
    pulses = find_pulses(currents.time_s + ppg.SLOT_S, diode_a / currents.led_a, 1 / ppg.FRAME_S)
    return PpgReplay(light=light, start_s=start_s, currents=currents, pulses=pulses)
