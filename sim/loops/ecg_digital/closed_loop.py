"""The ECG controller in closed loop with the ASIC, as compiled RTL or as the golden model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from auricle.golden.digital.ecg_digital import loop as ecg_loop
from auricle.host.ecg_digital.driver import Beats, EcgDriver, beats_from
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.waves import Waves
from auricle.sim.loops.ecg_digital.probe import Probe, compare, system_design
from auricle.sim.spi_link import ECG_LINK
from auricle.sim.tally import Tally
from auricle.spec import ecg_digital as ecg
from auricle.spec.cores import ECG_DIGITAL

_LAST_ENTRY_CLOCKS = 20


@dataclass(frozen=True, kw_only=True)
class Loop:
    """A run's beats, with the golden model's run beside."""

    beats: Beats
    golden: ecg_loop.Run


def close_loop(
    asic: ecg_loop.Asic,
    duration_s: float,
    tally: Tally | None,
    settings: Mapping[str, int],
    waves: Waves | None = None,
) -> Loop:
    """Run from reset for whole epochs. With a ``tally`` the beats are the RTL's, checked."""
    epoch_s = ecg_loop.epoch_clocks(settings) / ecg.CLOCK_HZ
    epochs = math.ceil(duration_s / epoch_s)
    golden = ecg_loop.run(asic, epochs, settings)
    entries = golden.entries
    if tally is not None:
        probe, waves = Probe(asic), waves and waves.of(ECG_DIGITAL.name)
        driver = EcgDriver(CompiledCore(system_design(), ECG_LINK, wires.to_ecg(probe), waves))
        if settings:
            driver.start(**settings)
        driver.listen(epochs * epoch_s + _LAST_ENTRY_CLOCKS / ecg.CLOCK_HZ)
        found = driver.entries()
        compare(tally, ECG_DIGITAL.name, probe, found, golden)
        entries = {name: column[: len(entries[name])] for name, column in found.items()}
    return Loop(beats=beats_from(entries, settings), golden=golden)
