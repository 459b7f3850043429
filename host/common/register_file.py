"""Register access by name, for any core."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from auricle.host.transport import Transport
from auricle.spec.arrays import Ints
from auricle.spec.errors import InputError
from auricle.spec.registers import WRITE_FLAG, RegisterMap


class RegisterFile:
    """Reads and writes a core's registers, refusing values that they could not hold."""

    def __init__(self, transport: Transport, registers: RegisterMap) -> None:
        self._transport = transport
        self._registers = registers

    def read(self, *names: str, pause_s: float = 0.0) -> dict[str, int]:
        """Read in the order given, then let ``pause_s`` pass."""
        if wide := [name for name in names if self._registers[name].words > 1]:
            raise InputError(f"register {wide[0]} has several words; use read_bursts")
        words = [word for name in names for word in (self._registers[name].address, 0)]
        reply = self._transport.exchange(np.array([words], np.int64), pause_s)
        return dict(zip(names, reply.words[0, 1::2].tolist(), strict=True))

    def read_bursts(self, name: str, count: int) -> Ints:
        """Read a register of several words ``count`` times. Returns a row of words for each."""
        register = self._registers[name]
        burst = [register.address, *[0] * register.words]
        return self._transport.exchange(np.tile(burst, (count, 1))).words[:, 1:]

    def write(self, **values: int) -> None:
        """Write in the order given."""
        self._transport.exchange(self.bursts({name: [value] for name, value in values.items()}))

    def bursts(self, columns: Mapping[str, ArrayLike]) -> Ints:
        """Rows of words, of which row ``n`` writes each column's value ``n`` to its register."""
        words = []
        for name, column in columns.items():
            register, values = self._registers[name], np.asarray(column)
            if not register.writable:
                raise InputError(f"register {name} is read-only")
            whole = values.ndim == 1 and (values.dtype.kind in "biu" or not values.size)
            if not whole or ((values < 0) | (values > register.maximum)).any():
                raise InputError(
                    f"register {name} takes whole numbers from 0 to {register.maximum}"
                )
            words += [np.full(len(values), register.address | WRITE_FLAG), values.astype(np.int64)]
        if len({len(column) for column in words}) > 1:
            raise InputError(f"{' and '.join(columns)} differ in length; give as many of each")
        return np.column_stack(words)
