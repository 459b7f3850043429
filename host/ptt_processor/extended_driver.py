"""The driver of the PTT processor's extended build, for any transport."""

from collections.abc import Iterator

import numpy as np

from auricle.host.common.register_file import RegisterFile
from auricle.host.ptt_processor.driver import PERIOD_S, refuse_overrun
from auricle.host.transport import Transport
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.ptt_processor import extended as spec

# A last window is read twice and the sum once, before results are valid.
_RESULT_PAIRS = 16


class ExtendedDriver:
    """:meth:`measure` keeps the pairs flowing while it collects each measurement's results."""

    def __init__(self, transport: Transport, params: spec.PttExtendedParams = spec.PARAMS) -> None:
        self._pairs_at_once = (params.fifo_entries - 4) * spec.REFRACTORY_SAMPLES // 2
        self._transport = transport
        self.registers = RegisterFile(transport, params.registers)
        self.fed = 0
        transport.resynchronise()

    def measure(
        self, ecg_codes: Ints, bcg_codes: Ints, samples: int, count: int
    ) -> Iterator[spec.Readout]:
        """``count`` measurements of ``samples`` pairs each, with no gap between them."""
        bursts = self.registers.bursts({"ecg": ecg_codes, "bcg": bcg_codes})
        if count > 1 and samples < spec.MIN_REPEAT_SAMPLES:
            raise InputError(f"repeated measurements need {spec.MIN_REPEAT_SAMPLES} pairs or more")
        if len(bursts) != samples * count:
            raise InputError(f"there are {len(bursts)} pairs; give {count} times {samples}")
        self.registers.write(samples=samples, repeat=int(count > 1), start=1)
        self.registers.read("start", pause_s=PERIOD_S)
        self.fed, early = 0, list[int]()
        for index in range(count):
            end = (index + 1) * samples
            r_waves = [*early, *self._feed(bursts, end)]
            early = self._feed(bursts, min(end + _RESULT_PAIRS, len(bursts)))
            if self.fed == end:
                self.registers.read("start", pause_s=_RESULT_PAIRS * PERIOD_S)
            yield self._results(index, r_waves)

    def _feed(self, bursts: Ints, stop: int) -> list[int]:
        """Send the pairs up to ``stop`` at 250 Hz. Returns the R waves that came to light."""
        found = []
        while self.fed < stop:
            until = min(self.fed + self._pairs_at_once, stop)
            pulses = self._transport.exchange(bursts[self.fed : until], PERIOD_S).pulses["r_wave"]
            self.fed = until
            if len(pulses):
                times = spec.REGISTERS["r_time"].unpack(
                    self.registers.read_bursts("r_time", len(pulses))
                )
                ages = (until - times["sample"][times["valid"] > 0]) % (1 << spec.R_TIME_BITS)
                found += (until - ages).tolist()
        return found

    def _results(self, index: int, r_waves: list[int]) -> spec.Readout:
        values = self.registers.read(*spec.RESULTS)
        refuse_overrun(spec.STATUS.decode(values["status"]))
        if values["finished"] != (index + 1) % 256:
            raise DeviceError(
                f"the core did not finish measurement {index}; check its clock and build"
            )
        words = self.registers.read_bursts("beat", 1)[0] if values["summed"] else np.zeros(0)
        beat = words.astype(np.uint16).view(np.int16)
        return spec.Readout(**values, r_waves=tuple(r_waves), beat=tuple(beat.tolist()))
