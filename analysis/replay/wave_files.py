"""The waveforms of ``auricle run --waves``, kept on disk until the results are written."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from auricle.analysis.replay.recording_parts import Part
from auricle.recordings.samples import Spool
from auricle.sim.compiled.waves import Waves
from auricle.spec.errors import InputError


class WaveFiles:
    """A VCD file for each core that runs. ``stretch`` is ``FROM:TO``, in seconds."""

    def __init__(self, stretch: str) -> None:
        try:
            self._from_s, self._to_s = map(float, stretch.split(":"))
        except ValueError:
            self._from_s = self._to_s = math.nan
        if not self._from_s < self._to_s:
            raise InputError(
                f"--waves {stretch!r} is no stretch; give FROM:TO in seconds, as 2:3.5"
            )
        self._spool = Spool()
        self._pieces: dict[str, list[Callable[[], bytes]]] = defaultdict(list)

    def attach(self, parts: Sequence[Part]) -> list[Part]:
        """The same, with waves asked of the one in which the stretch begins."""
        first_s = parts[0].start_s
        last_s = parts[-1].start_s + min(each.duration_s for each in parts[-1].signals.values())
        if self._from_s >= last_s or self._to_s <= first_s:
            span = f"{first_s:.12g} to {last_s:.12g} s"
            raise InputError(f"--waves lies outside the recording; give times from {span}")
        number = sum(part.kept_from_s <= self._from_s for part in parts[1:])
        part, later = parts[number], parts[number + 1 :]
        to_s = min(self._to_s, later[0].kept_from_s if later else math.inf)
        if to_s < self._to_s:
            logging.getLogger("auricle").info(
                "The waves end at %.12g s, where the cores start afresh.", to_s
            )
        waves = Waves(from_s=self._from_s, to_s=to_s, start_s=part.start_s, write=self._write)
        return [*parts[:number], part._replace(waves=waves), *later]

    def by_core(self) -> dict[str, Iterator[bytes]]:
        return {core: (fetch() for fetch in pieces) for core, pieces in self._pieces.items()}

    def _write(self, core: str, piece: bytes) -> None:
        self._pieces[core].append(self._spool.put(piece))
