"""One pass of a whole recording through one core, part by part."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cache, partial

from auricle.analysis.replay.hub import Units, through_hub
from auricle.analysis.replay.joined_parts import Joined
from auricle.analysis.replay.options import Options
from auricle.analysis.replay.recording_parts import Part, cut
from auricle.analysis.replay.routes import Replayed, through_cores, through_monitor
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.flow.verilog import ptt_design
from auricle.host.serial_port import SerialPort
from auricle.host.transport import Transport
from auricle.recordings.recording import Channel
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.waves import Waves
from auricle.sim.spi_link import Link
from auricle.sim.tally import Tally
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import HUB, MONITOR, PTT_PROCESSOR

Progress = Callable[[int, int], object]
_Route = Callable[[Part, Tally | None, Progress], Replayed]

# Of a long recording's parts. The ASIC's controller takes up to a minute to lock.
_WINDOW_S = {PTT_PROCESSOR.name: 32, MONITOR.name: 16, HUB.name: 16}
_SETTLING_S = {"ptt": 32, "asic": 96}
_HUB_SETTLING_S = 48  # Its first window after that has a whole minute for the variability.


@dataclass(frozen=True)
class Passes:
    """``mismatches`` gathers the first differences from the golden model in each pass."""

    options: Options
    units: Units
    start_s: float
    mismatches: list[str] = field(default_factory=list)

    def through(
        self,
        core: str,
        signals: Mapping[str, Channel],
        waves: WaveFiles | None = None,
        progress: Progress | None = None,
    ) -> Joined:
        parts = cut(
            signals,
            self.start_s,
            window_s=_WINDOW_S[core],
            settling_s=_HUB_SETTLING_S if core == HUB.name else _SETTLING_S[self.options.detector],
            for_hub=core == HUB.name,
        )
        parts = waves.attach(parts) if waves else parts

        def report(number: int, done: int, total: int) -> None:
            if progress:
                progress(number * total + done, len(parts) * total)

        joined, faults = Joined(), list[str]()
        with ExitStack() as stack:
            route = self._route(core, stack)
            for number, part in enumerate(parts):
                tally = None if self.options.engine == "golden" else Tally()
                joined.add(route(part, tally, partial(report, number)))
                if tally and not faults:
                    place = f"from {part.start_s:.13g} s, " * (len(parts) > 1)
                    faults = [place + message for message in tally.messages]
        self.mismatches.extend(faults)
        return joined

    def _route(self, core: str, stack: ExitStack) -> _Route:
        detector = self.options.detector
        if core == HUB.name:
            return partial(through_hub, units=self.units)
        if core == MONITOR.name:
            return partial(through_monitor, detector=detector, bcg_mg=self.units.bcg_mg)
        params = PTT_PROCESSOR.params(self.options.build)
        processor = cache(partial(_ptt_processor, self.options, stack))
        return partial(through_cores, detector=detector, params=params, processor=processor)


def _ptt_processor(options: Options, stack: ExitStack, waves: Waves | None) -> Transport:
    if not options.port:
        design = ptt_design(PTT_PROCESSOR.params(options.build))
        return CompiledCore(design, Link(), waves=waves and waves.of(PTT_PROCESSOR.name))
    name = f"{PTT_PROCESSOR.name} {options.build}"
    return stack.enter_context(
        closing(SerialPort(options.port, name, ptt.CLOCK_HZ, ptt.EVENT_PINS))
    )
