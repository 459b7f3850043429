"""How a simulated host and core are clocked. The benches and the compiled replay share it."""

from dataclasses import dataclass
from enum import IntEnum

from auricle.spec import ecg_digital as ecg
from auricle.spec import hub
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt

MIN_SCK_HZ = 16e3
MAX_SCK_HZ = 8e6
SHORT_FRAME_BITS = 8


class Framing(IntEnum):
    """After how many bits ``cs_n`` rises."""

    WORD = 16
    TRANSACTION = 32
    NEVER = 0


def picoseconds(seconds: float) -> int:
    return round(seconds * 1e12)


@dataclass(frozen=True, kw_only=True)
class Link:
    """``phase`` is how far into a core clock the host begins, from 0 to 1.

    A bit takes one SCK period whatever the framing: ``cs_n`` pulses within SCK's low half, so that
    16 kHz really carries 16 kbit/s.
    """

    sck_hz: float = 1e6
    clock_hz: float = ptt.CLOCK_HZ
    phase: float = 0.3
    framing: Framing = Framing.TRANSACTION

    @property
    def sck_eighth_ps(self) -> int:
        return picoseconds(1 / (8 * self.sck_hz))

    @property
    def clock_half_ps(self) -> int:
        return picoseconds(1 / (2 * self.clock_hz))

    @property
    def phase_ps(self) -> int:
        return picoseconds(self.phase / self.clock_hz)


PPG_LINK = Link(sck_hz=MAX_SCK_HZ, clock_hz=ppg.CLOCK_HZ)
HUB_LINK = Link(sck_hz=2 * hub.CLOCK_HZ, clock_hz=hub.CLOCK_HZ)
ECG_LINK = Link(sck_hz=MAX_SCK_HZ, clock_hz=ecg.CLOCK_HZ, phase=0)
