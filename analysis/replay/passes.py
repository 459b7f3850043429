"""One pass of a whole recording through one core, part by part."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module

from auricle.analysis.replay.hub import Units, through_hub
from auricle.analysis.replay.joined_parts import Joined
from auricle.analysis.replay.options import Options
from auricle.analysis.replay.recording_parts import Part, cut
from auricle.analysis.replay.routes import Replayed, through_cores, through_monitor
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.flow.copies import Progress, in_order, on_cores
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
        if len(parts) > 1:
            import_module("scipy.signal")  # Else each part's copy of this process would.

        def report(number: int, done: int, total: int) -> None:
            if progress:
                progress(number * total + done, len(parts) * total)

        joined, faults = Joined(), list[str]()
        with ExitStack() as stack:
            # A board, or a file of waves, is this process's alone.
            stack.enter_context(on_cores(1 if waves or self.options.port else None))
            replay = partial(self._replay, self._route(core, stack))
            jobs = (
                (partial(replay, part.in_memory()), partial(report, number))
                for number, part in enumerate(parts)
            )
            one_alone = (job(told) for job, told in jobs)
            done = stack.enter_context(closing(in_order(jobs))) if len(parts) > 1 else one_alone
            for part, (found, messages) in zip(parts, done, strict=True):
                joined.add(replace(found, part=part))
                place = f"from {part.start_s:.13g} s, " * (len(parts) > 1)
                faults = faults or [place + message for message in messages]
        self.mismatches.extend(faults)
        return joined

    def _replay(self, route: _Route, part: Part, progress: Progress) -> tuple[Replayed, list[str]]:
        """The part's samples need not come back."""
        tally = None if self.options.engine == "golden" else Tally()
        found = route(part, tally, progress)
        return replace(found, part=Part(part.start_s, {})), list(tally.messages) if tally else []

    def _route(self, core: str, stack: ExitStack) -> _Route:
        detector = self.options.detector
        if core == HUB.name:
            return partial(through_hub, units=self.units)
        if core == MONITOR.name:
            return partial(through_monitor, detector=detector, bcg_mg=self.units.bcg_mg)
        params = PTT_PROCESSOR.params(self.options.build)
        route = partial(through_cores, detector=detector, params=params)
        if not self.options.port:
            return partial(route, processor=partial(_compiled, params))
        name = f"{PTT_PROCESSOR.name} {self.options.build}"
        board = SerialPort(self.options.port, name, ptt.CLOCK_HZ, ptt.EVENT_PINS)
        stack.enter_context(closing(board))
        return partial(route, processor=lambda waves: board)


def _compiled(params: ptt.PttParams, waves: Waves | None) -> Transport:
    return CompiledCore(ptt_design(params), Link(), waves=waves and waves.of(PTT_PROCESSOR.name))
