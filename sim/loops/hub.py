"""The hub on stored samples, as compiled RTL or as the golden model."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from auricle.flow.copies import Progress, beside, ignore, on_cores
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
from auricle.spec.monitor import Report


class Given(NamedTuple):
    """All that the RTL gives, as in the golden model's results."""

    rates: list[int]
    reports: list[Report]
    intervals: list[int]


def replay_ticks(
    settings: Mapping[str, int],
    samples: Samples,
    tally: Tally | None,
    progress: Progress = ignore,
    waves: Waves | None = None,
) -> golden.Results:
    """With a ``tally`` the rates and reports are the RTL's, and are checked."""
    if tally is None:
        expected = golden.results(settings, samples)
        progress(len(expected.reports), len(expected.reports))
        return expected
    # A copy of this process could not hand over the waves.
    job = partial(on_rtl, settings, samples, waves=waves)
    with on_cores(1 if waves else None), beside(job, progress) as result:
        expected = golden.results(settings, samples)
        found = replace(expected, **result()._asdict())
    compare(tally, found, expected)
    return found


def on_rtl(
    settings: Mapping[str, int],
    samples: Samples,
    progress: Progress = ignore,
    *,
    waves: Waves | None = None,
    image: bytes | None = None,
) -> Given:
    """It is loaded with any ``image``."""
    params = spec.LOADABLE if image else spec.PUBLISHED
    core = CompiledCore(design_as_set(HUB, params), HUB_LINK, waves=waves and waves.of(HUB.name))
    driver = HubDriver(core, params, detail=True)
    if image:
        driver.load(image)
    driver.start(**settings, tick_clocks=0)
    found, total = (
        Given([], [], []),
        len(next(iter(samples.values()))) // driver.settings["samples"],
    )
    for each in driver.replay(samples, lambda ticks: core.mark(ticks / spec.TICK_HZ)):
        if isinstance(each, int):
            found.rates.append(each)
        else:
            found.reports.append(each)
            found.intervals.extend(driver.intervals())
            progress(len(found.reports), total)
    return found


def compare(tally: Tally, rtl: Given | golden.Results, expected: golden.Results) -> None:
    tally.series(f"{HUB.name}, rate", rtl.rates, expected.rates, unit="number")
    tally.series(f"{HUB.name}, interval", rtl.intervals, expected.intervals, unit="word")
    compare_reports(tally, HUB.name, rtl.reports, expected.reports)
