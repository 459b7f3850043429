"""The PPG core in closed loop with its front end, as compiled RTL or as the golden model."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from auricle.flow.verilog import ppg_design
from auricle.golden.analog.ppg_core.light import DESIGN_COUPLING, OFFICE, Scene, sampled
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.host.common.entry_queue import Entries
from auricle.host.ppg_core.driver import PpgDriver
from auricle.host.ppg_core.scaling import RATE_HZ, Light
from auricle.host.ppg_core.units import Photocurrents, rebuild
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.waves import Waves
from auricle.sim.loops.ppg_core.probe import Probe, compare_entries, compare_pins
from auricle.sim.spi_link import PPG_LINK
from auricle.sim.tally import Tally
from auricle.spec import ppg_core as ppg
from auricle.spec.cores import PPG_CORE

_FRAMES_AT_ONCE = 512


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
    waves: Waves | None = None,
) -> Loop:
    """Run until the entries reach ``duration_s``, by default in ``fast`` with the shortest slots.

    With a ``tally`` the entries and ``probe`` are the RTL's, and are checked against the model.
    Each gets a new ``front_end``. ``progress`` is called with the share that is done.
    """
    settings = {"mode": ppg.Mode.FAST, "slot_clocks": ppg.MIN_SLOT_CLOCKS, **settings}
    count = max(
        math.ceil(duration_s / ppg.FRAME_S) + ppg.DELAY_FRAMES - ppg_entries.FIRST_OUTPUT, 1
    )
    probe = Probe(front_end())
    golden = ppg_loop.run(
        probe if tally is None else front_end(), ppg_entries.FIRST_OUTPUT + count, settings
    )
    if tally is None:
        entries = ppg_entries.entries(golden.frames)
        if progress:
            progress(1)
    else:
        waves = waves and waves.of(PPG_CORE.name, ppg.SLOT_CLOCKS / settings["slot_clocks"])
        core = CompiledCore(ppg_design(), PPG_LINK, wires.to_ppg(probe), waves)
        driver = PpgDriver(core)
        driver.start(**settings)
        core.mark(0)
        for done in range(0, count, _FRAMES_AT_ONCE):
            driver.collect(min(_FRAMES_AT_ONCE, count - done))
            if progress:
                progress(min((done + _FRAMES_AT_ONCE) / count, 1))
        entries = {name: column[:count] for name, column in driver.entries().items()}
        compare_pins(tally, PPG_CORE.name, probe.waveforms, golden.waveforms)
        compare_entries(tally, PPG_CORE.name, entries, golden.frames)
    currents = rebuild(entries, ppg.REGISTERS.defaults() | settings)
    return Loop(entries=entries, currents=currents, golden=golden, probe=probe)


def office_scene(light: Light) -> Scene:
    """The LEDs shine through tissue that returns ``light``."""
    red, ir = (sampled(DESIGN_COUPLING * level, RATE_HZ) for level in (light.red, light.ir))
    return Scene(red=red, ir=ir, ambient=OFFICE)
