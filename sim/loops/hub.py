"""The hub on stored samples, as compiled RTL or as the golden model."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from auricle.flow.verilog import design_as_set
from auricle.golden.digital.hub import results as golden
from auricle.host.hub.driver import HubDriver, Samples
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.waves import Waves
from auricle.sim.loops.monitor.compare import compare_reports
from auricle.sim.spi_link import HUB_LINK
from auricle.sim.tally import Tally
from auricle.spec import hub as spec
from auricle.spec.cores import HUB


def replay_ticks(
    settings: Mapping[str, int],
    samples: Samples,
    tally: Tally | None,
    progress: Callable[[int, int], object] = lambda done, total: None,
    waves: Waves | None = None,
) -> golden.Results:
    """With a ``tally`` the rates and reports are the RTL's, and are checked."""
    expected = golden.results(settings, samples)
    if tally is None:
        progress(len(expected.reports), len(expected.reports))
        return expected
    found = on_rtl(settings, samples, expected, progress, waves)
    compare(tally, found, expected)
    return found


def on_rtl(
    settings: Mapping[str, int],
    samples: Samples,
    expected: golden.Results,
    progress: Callable[[int, int], object] = lambda done, total: None,
    waves: Waves | None = None,
    *,
    image: bytes | None = None,
) -> golden.Results:
    """Those ``expected``, with the RTL's rates and reports. It is loaded with any ``image``."""
    params = spec.LOADABLE if image else spec.PUBLISHED
    core = CompiledCore(design_as_set(HUB, params), HUB_LINK, waves=waves and waves.of(HUB.name))
    driver = HubDriver(core, params, detail=True)
    if image:
        driver.load(image)
    driver.start(**settings, tick_clocks=0)
    found = replace(expected, rates=[], reports=[], intervals=[])
    for each in driver.replay(samples, lambda ticks: core.mark(ticks / spec.TICK_HZ)):
        if isinstance(each, int):
            found.rates.append(each)
        else:
            found.reports.append(each)
            found.intervals.extend(driver.intervals())
            progress(len(found.reports), len(expected.reports))
    return found


def compare(tally: Tally, rtl: golden.Results, expected: golden.Results) -> None:
    tally.series(f"{HUB.name}, rate", rtl.rates, expected.rates, unit="number")
    tally.series(f"{HUB.name}, interval", rtl.intervals, expected.intervals, unit="word")
    compare_reports(tally, HUB.name, rtl.reports, expected.reports)
