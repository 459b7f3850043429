"""The PPG core's driver, for any transport."""

import math

import numpy as np

from auricle.host.photocurrent import Photocurrents, rebuild
from auricle.host.registers import RegisterFile
from auricle.host.transport import Transport
from auricle.spec import ppg
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.ppg import Mode

Entries = dict[str, Ints]
"""A column for each field of the ``entry`` register."""

_RESET_S = 10 / ppg.CLOCK_HZ
_POLL_FRAMES = ppg.FIFO_ENTRIES // 2
# The filters fill, and their first output takes one frame more.
_PATIENCE = math.ceil((ppg.SPAN_FRAMES + 1) / _POLL_FRAMES) + 2


def target_steps(photocurrent_a: float) -> int:
    """The value of ``target`` that aims for this current."""
    most_a = ppg.CODE_MAX * ppg.DRE_STEP_A
    if not 0 <= photocurrent_a <= most_a:
        raise InputError(f"the target is {photocurrent_a:g} A; give 0 to {most_a:.3g}")
    return round(photocurrent_a / ppg.DRE_STEP_A)


class PpgDriver:
    """:meth:`start` the core, then :meth:`read` or :meth:`collect`, then :meth:`photocurrents`."""

    def __init__(self, transport: Transport) -> None:
        self.registers = RegisterFile(transport, ppg.REGISTERS)
        self._transport = transport
        self._settings = ppg.REGISTERS.defaults()
        self._words: list[Ints] = []
        transport.resynchronise()
        if (found := self.registers.read("part_id")["part_id"]) != ppg.PART_ID:
            raise DeviceError(
                f"part_id reads 0x{found:04X}, not 0x{ppg.PART_ID:04X}; check the wiring and reset"
            )

    def start(self, mode: int = Mode.FAST, **settings: int) -> None:
        """Reset the core and run it, with ``settings`` in place of those registers' defaults."""
        wanted = {**settings, "mode": mode}
        self.registers.bursts({name: [value] for name, value in wanted.items()})  # Refuse first.
        if others := wanted.keys() - self._settings.keys():
            raise InputError(f"{others.pop()} is a command and no setting; leave it out")
        self.registers.write(soft_reset=1)
        self.registers.read("write_lost", pause_s=_RESET_S)
        self.registers.write(**wanted)
        found = self.registers.read("write_lost", *wanted)
        if found != {"write_lost": 0, **wanted}:
            raise DeviceError("the settings did not land; clk must be at least half as fast as SCK")
        self._settings = ppg.REGISTERS.defaults() | wanted
        self._words = []

    def read(self, *, pause_s: float = 0.0) -> int:
        """Let ``pause_s`` pass, then take all that the FIFO holds. Returns how many entries."""
        if pause_s:
            self.registers.read("part_id", pause_s=pause_s)
        level = self.registers.read("fifo_level")["fifo_level"]
        if level:
            self._words.append(self.registers.read_bursts("entry", level))
        return level

    def collect(self, entries: int) -> None:
        """Read as a host should, at half the FIFO's depth, until ``entries`` more have come."""
        slot_clocks = max(self._settings["slot_clocks"], ppg.MIN_SLOT_CLOCKS)
        frame_s = ppg.SLOTS * slot_clocks / ppg.CLOCK_HZ
        waited = 0
        while entries > 0:
            found = self.read(pause_s=min(entries, _POLL_FRAMES) * frame_s)
            waited = 0 if found else waited + min(entries, _POLL_FRAMES)
            entries -= found
            if waited > _PATIENCE * _POLL_FRAMES:
                raise DeviceError("no entries come; check the core's clock, and that it is started")

    def entries(self) -> Entries:
        """Every entry read since the start."""
        words = np.concatenate([np.zeros((0, ppg.ENTRY.words), np.int64), *self._words])
        return ppg.ENTRY.unpack(words)

    def photocurrents(self) -> Photocurrents:
        """The same, in amperes and seconds."""
        return rebuild(self.entries(), self._settings)
