"""What the drivers of cores with a FIFO of entries share."""

from collections.abc import Mapping

import numpy as np

from auricle.host.common.register_file import RegisterFile
from auricle.host.transport import Transport
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.registers import RegisterMap

Entries = dict[str, Ints]
"""A column for each field of the ``entry`` register."""


class EntryQueue:
    """Checks the part, and gathers its entries. ``settings`` are those of the last start."""

    def __init__(self, transport: Transport, registers: RegisterMap) -> None:
        self.registers = RegisterFile(transport, registers)
        self.settings = registers.defaults()
        self._map = registers
        self._words: list[Ints] = []
        transport.resynchronise()
        found, wanted = self.registers.read("part_id")["part_id"], registers["part_id"].reset
        if found != wanted:
            raise DeviceError(
                f"part_id reads 0x{found:04X}, not 0x{wanted:04X}; check the wiring and reset"
            )

    def read(self, *, pause_s: float = 0.0) -> int:
        """Let ``pause_s`` pass, then take all that the FIFO holds. Returns how many entries."""
        if pause_s:
            self.registers.read("part_id", pause_s=pause_s)
        level = self.registers.read("fifo_level")["fifo_level"]
        if level:
            self._words.append(self.registers.read_bursts("entry", level))
        return level

    def entries(self) -> Entries:
        """Every entry read since the start."""
        entry = self._map["entry"]
        return entry.unpack(np.concatenate([np.zeros((0, entry.words), np.int64), *self._words]))

    def _begin(self, settings: Mapping[str, int]) -> None:
        """Forget the last run, unless the new settings are bad."""
        for name, value in settings.items():
            self.registers.bursts({name: [value]})
        if others := settings.keys() - self.settings.keys():
            raise InputError(f"{others.pop()} is a command and no setting; leave it out")
        self.settings = {**self._map.defaults(), **settings}
        self._words = []
