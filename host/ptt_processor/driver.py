"""The PTT processor's driver, for any transport."""

import math
from collections.abc import Collection

from auricle.host.common.register_file import RegisterFile
from auricle.host.transport import Transport
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError

PERIOD_S = 1 / ptt.SAMPLE_RATE_HZ
# After the last pair: filtering it and the one before, the RAM's scan, and one period to spare.
_POLLS = 2 + math.ceil(ptt.MAX_WINDOW_WORDS / ptt.CLOCKS_PER_PAIR) + 1


def refuse_overrun(flags: Collection[str]) -> None:
    if "overrun" in flags:
        raise DeviceError(
            "the core dropped a pair that came too early; "
            f"its clock must be at least {ptt.CLOCK_HZ} Hz"
        )


class PttDriver:
    """Runs measurements: :meth:`measure`, or :meth:`start`, :meth:`feed` and :meth:`finish`."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self.registers = RegisterFile(transport, ptt.REGISTERS)
        self._fed = 0
        self._r_waves: list[int] = []
        transport.resynchronise()

    def measure(self, ecg_codes: Ints, bcg_codes: Ints, threshold: int) -> ptt.Readout:
        """One whole measurement of up to 8,191 pairs of 10-bit codes."""
        self.start(len(ecg_codes), threshold)
        self.feed(ecg_codes, bcg_codes)
        return self.finish()

    def start(self, samples: int, threshold: int) -> None:
        """Begin a measurement, abandoning any that is under way."""
        self.registers.write(samples=samples, threshold=threshold, start=1)
        self._fed = 0
        self._r_waves = []

    def feed(self, ecg_codes: Ints, bcg_codes: Ints) -> None:
        """Send pairs at 250 Hz."""
        bursts = self.registers.bursts({"ecg": ecg_codes, "bcg": bcg_codes})
        pulses = self._transport.exchange(bursts, PERIOD_S).pulses["r_wave"]
        # The core knows a peak by the sample after it.
        self._r_waves += (self._fed + pulses - 1).tolist()
        self._fed += len(bursts)

    def finish(self) -> ptt.Readout:
        """Wait for the results and read them. Raises :class:`DeviceError` if pairs were lost."""
        polls = (self.registers.read("start", pause_s=PERIOD_S) for _ in range(_POLLS))
        done = any(not poll["start"] for poll in polls)
        readout = ptt.Readout(**self.registers.read(*ptt.RESULTS), r_waves=tuple(self._r_waves))
        refuse_overrun(readout.flags)
        if not done:
            raise DeviceError(
                f"the core did not finish after {self._fed} pairs; "
                "check its clock, and feed as many pairs as the start asked for"
            )
        return readout
