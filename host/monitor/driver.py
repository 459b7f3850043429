"""The monitor's driver, for any transport."""

from collections.abc import Iterator

import numpy as np

from auricle.host.common.entry_queue import EntryQueue
from auricle.host.monitor.records import RecordReader
from auricle.host.transport import Transport
from auricle.spec import monitor as spec
from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError, InputError

_PAIRS_AT_ONCE = 1024
_POLL_PAIRS = 8
_MOST_CLOSING_PAIRS = 256  # Even at the shortest tick, the fullest window is closed sooner.


class MonitorDriver(EntryQueue):
    """:meth:`start` it, then :meth:`measure`.

    With ``detail`` it also reads each window's marks and averaged beat, and every PPG entry.
    ``words_read`` counts the data words of all those, and of the records.
    """

    def __init__(
        self,
        transport: Transport,
        params: spec.MonitorParams = spec.PUBLISHED,
        *,
        detail: bool = False,
    ) -> None:
        super().__init__(transport, params.registers)
        self._transport, self._detail = transport, detail
        self._records = RecordReader(self.registers)

    @property
    def words_read(self) -> int:
        return self._records.words_read + sum(each.size for each in self._words)

    def start(self, **settings: int) -> None:
        """Start afresh, with ``settings`` in place of those registers' defaults."""
        samples = settings.get("samples", spec.MIN_SAMPLES)
        if samples < spec.MIN_SAMPLES:
            raise InputError(f"a window of {samples} pairs is too short; give {spec.MIN_SAMPLES}")
        self._begin(settings)
        self.registers.write(**self.settings)
        if self.registers.read(*self.settings) != self.settings:
            raise DeviceError("the settings did not land; clk must be at least half as fast as SCK")
        self.registers.write(run=1)

    def measure(self, ecg_codes: Ints, bcg_codes: Ints) -> Iterator[spec.Report]:
        """Send a pair at each ``sample``, and yield each whole window's report. Then stop."""
        bursts = self.registers.bursts({"ecg": ecg_codes, "bcg": bcg_codes})
        samples, fed = self.settings["samples"], 0
        # The last pair is held while the last record is made.
        bursts = np.pad(bursts, ((0, _MOST_CLOSING_PAIRS), (0, 0)), "edge")
        for number in range(len(ecg_codes) // samples):
            end = (number + 1) * samples
            for at in range(fed, end, _PAIRS_AT_ONCE):
                self.feed(bursts[at : min(at + _PAIRS_AT_ONCE, end)])
            for fed in range(end + _POLL_PAIRS, end + _MOST_CLOSING_PAIRS + 1, _POLL_PAIRS):
                self.feed(bursts[fed - _POLL_PAIRS : fed])
                if self.registers.read("fifo_level")["fifo_level"]:
                    break
            yield self._records.report(number, detail=self._detail)
        faults = {"overrun", "chain_fault"}.intersection(self.status())
        self.registers.write(run=0)
        if faults:
            raise DeviceError(f"the monitor reports {' and '.join(sorted(faults))}; see its status")

    def feed(self, bursts: Ints) -> None:
        """Each row is followed by a blind read of ``entry``, if they are wanted."""
        if self._detail and "ppg" in spec.SENSORS.decode(self.settings["sensors"]):
            read = [spec.REGISTERS["entry"].address, *[0] * ppg.ENTRY.words]
            bursts = np.hstack([bursts, np.tile(read, (len(bursts), 1))])
            words = self._transport.on_demand(bursts, "sample")[:, -ppg.ENTRY.words :]
            self._words.append(words[words.any(axis=1)])
        else:
            self._transport.on_demand(bursts, "sample")

    def status(self) -> tuple[str, ...]:
        return spec.STATUS.decode(self.registers.read("status")["status"])

    def record(self) -> dict[str, int]:
        """Take the oldest one."""
        return self._records.take()
