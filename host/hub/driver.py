"""The hub's driver, for any transport."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from auricle.host.common.entry_queue import EntryQueue
from auricle.host.monitor.records import RecordReader
from auricle.host.transport import Transport
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec.arrays import Ints
from auricle.spec.engine.image import STATES, words_of
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.hub import gains
from auricle.spec.registers import WORD_BITS, WRITE_FLAG

Samples = Mapping[str, Ints]
"""For each input that is on, its value at each tick."""

# So many ticks take under a quarter of the queue.
_TICKS_AT_ONCE = 200
_INTERVALS_AT_ONCE = 24
_POLL_CLOCKS, _MOST_POLLS = 20_000, 200
_LIGHTS = ("light", "second_light")


class HubDriver(EntryQueue):
    """:meth:`start` it. Then :meth:`write` samples as they come, or :meth:`replay` stored ones."""

    def __init__(
        self, transport: Transport, params: spec.HubParams = spec.PUBLISHED, *, detail: bool = False
    ) -> None:
        super().__init__(transport, params.registers)
        self._transport, self._detail = transport, detail
        self._program_in_ram = params.program_in_ram
        self.records = RecordReader(self.registers)

    def load(self, image: bytes) -> None:
        """For a hub with ``program_in_ram``. It stops, and keeps the program until a reset."""
        self.registers.write(loader=0)
        self._transport.exchange(self.registers.bursts({"program": words_of(image)}))
        if (state := self._loader()) != "ready":
            cause = "is cut short" if state == "loading" else "is damaged, or of another format"
            raise DeviceError(f"the hub will not run this image, which {cause}")

    def _loader(self) -> str:
        """The first read gives the last write time to take effect."""
        self.registers.read("loader")
        return STATES[self.registers.read("loader")["loader"]]

    def start(self, **settings: int) -> None:
        """Start afresh, with ``settings`` in place of those registers' defaults."""
        samples = settings.get("samples", monitor.MIN_SAMPLES)
        if samples < monitor.MIN_SAMPLES:
            raise InputError(
                f"a window of {samples} ticks is too short; give {monitor.MIN_SAMPLES}"
            )
        self._begin(settings)
        if self._program_in_ram and self._loader() != "ready":
            raise DeviceError("the hub has no program; load one first")
        self.registers.write(**self.settings)
        if self.registers.read(*self.settings) != self.settings:
            raise DeviceError("the settings did not land; clk must be at least half as fast as SCK")
        self.registers.write(run=1)

    def write(self, samples: Samples, period_s: float) -> None:
        """A row of samples every ``period_s``, for a hub whose own clock makes the ticks."""
        words = _writes(samples)
        self._transport.exchange(words.reshape(len(words), -1).astype(int), period_s)

    def events(self) -> tuple[str, ...]:
        """Those that are set, which it then clears."""
        value = self.registers.read("events")["events"]
        if value:
            self.registers.write(events=value)
        return spec.EVENTS.decode(value)

    def rate(self) -> int:
        return self.registers.read("rate")["rate"]

    def intervals(self) -> list[int]:
        """The words that wait in that queue, which it empties."""
        found: list[int] = []
        while True:
            words = self.registers.read_bursts("interval", _INTERVALS_AT_ONCE).ravel()
            found += words[words > 0].tolist()
            if not words[-1]:
                return found

    def replay(
        self, samples: Samples, before: Callable[[int], object] = lambda ticks: None
    ) -> Iterator[int | monitor.Report]:
        """Make each tick, as fast as the hub can take them. Yields each rate and each report.

        ``tick_clocks`` must be 0. Neither comes before the samples that set the first gains.
        ``before`` is called with the ticks made so far, before each batch of them.
        """
        count, window = len(next(iter(samples.values()))), self.settings["samples"]
        if self.settings["tick_clocks"] >= spec.MIN_TICK_CLOCKS or count < gains.BLOCK_TICKS:
            raise InputError(f"a replay needs tick_clocks=0, and {gains.BLOCK_TICKS} ticks or more")
        if window < gains.BLOCK_TICKS and self._detail:
            raise InputError(f"marks need windows of {gains.BLOCK_TICKS} ticks or more")
        rates = range(spec.FIRST_RATE_TICKS, count + 1, spec.RATE_TICKS)
        records = range(window, count + 1, window)
        words, ends = _changes(samples)
        made = 0
        for due, event in sorted([(t, "rate") for t in rates] + [(t, "record") for t in records]):
            while made < max(due, gains.BLOCK_TICKS):
                until = min(made + _TICKS_AT_ONCE, max(due, gains.BLOCK_TICKS))
                self._wait("behind", until_set=False)
                before(made)
                self._transport.exchange(words[np.newaxis, ends[made] : ends[until]].astype(int))
                made = until
            self._wait(event, until_set=True)
            if event == "rate":
                yield self.rate()
            else:
                yield self.records.report(due // window - 1, detail=self._detail)
            self.registers.write(events=spec.EVENTS.masks[event])
        self.registers.write(run=0)

    def _wait(self, event: str, *, until_set: bool) -> None:
        for _ in range(_MOST_POLLS):
            if not until_set:
                self.registers.write(events=spec.EVENTS.masks[event])
            found = spec.EVENTS.decode(self.registers.read("events")["events"])
            if "overrun" in found:
                raise DeviceError("the hub's queue overflowed; check its clock")
            if (event in found) == until_set:
                return
            self._transport.exchange(np.zeros((1, 0), np.int64), _POLL_CLOCKS / spec.CLOCK_HZ)
        raise DeviceError(f"the hub does not get on (events: {', '.join(found)}); check its clock")


def _writes(samples: Samples) -> Ints:
    """For each row, the address and the word of each write that gives the hub those samples."""
    writes = []
    for name, values in samples.items():
        bits = spec.LIGHT_BITS if name in _LIGHTS else WORD_BITS
        lowest = -(1 << bits - 1) if name in spec.AXES else 0
        if name not in spec.INPUTS or ((values < lowest) | (values >= lowest + (1 << bits))).any():
            raise InputError(f"the hub takes no such samples as these for {name!r}; see its inputs")
        parts = [("light_high", values >> WORD_BITS)] * (name in _LIGHTS)
        for register, words in (*parts, (name, values % (1 << WORD_BITS))):
            address = spec.REGISTERS[register].address | WRITE_FLAG
            writes.append(np.column_stack([np.full(len(words), address), words]).astype("u2"))
    return np.stack(writes, axis=1)


def _changes(samples: Samples) -> tuple[Ints, Ints]:
    """Only the writes that change something, and each tick; and where each tick's words end."""
    others = {name: values for name, values in samples.items() if name != "ecg"}
    # The ECG comes last, where its write can make the tick.
    writes = _writes({**others, "ecg": samples.get("ecg", 0 * next(iter(samples.values())))})
    writes[:, -1, 0] = spec.REGISTERS["ecg_tick"].address | WRITE_FLAG
    needed, column = np.ones(writes.shape[:2], bool), 0
    for name, values in others.items():
        columns = 1 + (name in _LIGHTS)
        needed[:, column : column + columns] = np.diff(values, prepend=0)[:, np.newaxis] != 0
        column += columns
    highs = needed & (writes[..., 0] == spec.REGISTERS["light_high"].address | WRITE_FLAG)
    needed[highs] = np.diff(writes[highs, 1], prepend=0) != 0
    return writes[needed].ravel(), np.append(0, 2 * needed.sum(axis=1).cumsum())
