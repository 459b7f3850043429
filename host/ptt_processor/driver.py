"""The PTT processor's driver, for any transport."""

import math
from collections.abc import Collection

from auricle.host.common.register_file import RegisterFile
from auricle.host.transport import Transport
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError

PERIOD_S = 1 / ptt.SAMPLE_RATE_HZ


def refuse_overrun(flags: Collection[str], clock_hz: int = ptt.CLOCK_HZ) -> None:
    if "overrun" in flags:
        raise DeviceError(
            f"the core dropped a pair that came too early; its clock must be at least {clock_hz} Hz"
        )


class PttDriver:
    """Runs measurements: :meth:`measure`, or :meth:`start`, :meth:`feed` and :meth:`finish`."""

    def __init__(self, transport: Transport, params: ptt.PttParams = ptt.PUBLISHED) -> None:
        self._transport, self._params = transport, params
        self._period_s = 1 / params.sample_rate_hz
        self.registers = RegisterFile(transport, params.registers)
        self._fed = 0
        self._r_waves: list[int] = []
        transport.resynchronise()

    def measure(self, ecg_codes: Ints, bcg_codes: Ints, threshold: int) -> ptt.Readout:
        """One whole measurement of as many pairs as `samples` can hold."""
        self.start(len(ecg_codes), threshold)
        self.feed(ecg_codes, bcg_codes)
        return self.finish()

    def start(self, samples: int, threshold: int) -> None:
        """Begin a measurement, abandoning any that is under way."""
        self.registers.write(samples=samples, threshold=threshold, start=1)
        self._fed = 0
        self._r_waves = []

    def feed(self, ecg_codes: Ints, bcg_codes: Ints) -> None:
        """Send pairs at the sample rate."""
        bursts = self.registers.bursts({"ecg": ecg_codes, "bcg": bcg_codes})
        pulses = self._transport.exchange(bursts, self._period_s).pulses["r_wave"]
        # The core knows a peak by the sample after it.
        self._r_waves += (self._fed + pulses - 1).tolist()
        self._fed += len(bursts)

    def finish(self) -> ptt.Readout:
        """Wait for the results and read them. Raises :class:`DeviceError` if pairs were lost."""
        # Filtering the last pair and the one before, the RAM's scan, and one period to spare.
        longest = self._params.registers["rj"].maximum
        most = 2 + math.ceil(longest / self._params.clocks_per_pair) + 1
        polls = (self.registers.read("start", pause_s=self._period_s) for _ in range(most))
        done = any(not poll["start"] for poll in polls)
        readout = ptt.Readout(**self.registers.read(*ptt.RESULTS), r_waves=tuple(self._r_waves))
        refuse_overrun(readout.flags, self._params.clock_hz)
        if not done:
            raise DeviceError(
                f"the core did not finish after {self._fed} pairs; "
                "check its clock, and feed as many pairs as the start asked for"
            )
        return readout
