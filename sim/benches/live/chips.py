"""The registers of the two I2C chips. Their numbers are kept apart from the RTL's on purpose."""

from collections.abc import Iterable, Sequence


class Chip:
    """Registers behind a pointer. With an ``address`` of None it is unplugged."""

    def __init__(self) -> None:
        self.address: int | None = None
        self.registers: dict[int, int] = {}
        self._pointer = 0
        self.power_up()

    def power_up(self) -> None:
        raise NotImplementedError

    def point(self, byte: int) -> None:
        self._pointer = byte

    def write(self, byte: int) -> None:
        self.registers[self._next()] = byte

    def read(self) -> int:
        return self.registers.get(self._next(), 0)

    def _next(self) -> int:
        self._pointer += 1
        return self._pointer - 1


class Max30102(Chip):
    """It takes samples only in SpO2 mode. Its FIFO does not roll over."""

    WRITTEN, LOST, READ, DATA, MODE, LED1, LED2 = 0x04, 0x05, 0x06, 0x07, 0x09, 0x0C, 0x0D
    _DEPTH = 32

    def power_up(self) -> None:
        self.registers = {0xFF: 0x15, self.WRITTEN: 0, self.LOST: 0, self.READ: 0}
        self._fifo, self._unsent = [bytes(6)] * self._DEPTH, b""

    def take(self, samples: Iterable[tuple[int, int]]) -> None:
        """Like a real module, it counts samples as lost that only wait. Unused bits are set."""
        registers = self.registers
        for sample in samples if registers.get(self.MODE) == 3 else ():
            if registers[self.WRITTEN] != registers[self.READ] or not registers[self.LOST]:
                data = b"".join((code | 0xFC_0000).to_bytes(3) for code in sample)
                self._fifo[registers[self.WRITTEN]] = data
                self._advance(self.WRITTEN)
            registers[self.LOST] = min(registers[self.LOST] + 1, self._DEPTH - 1)

    def read(self) -> int:
        if self._pointer != self.DATA:
            return super().read()
        if not self._unsent:
            self._unsent, self.registers[self.LOST] = self._fifo[self.registers[self.READ]], 0
            self._advance(self.READ)
        byte, self._unsent = self._unsent[0], self._unsent[1:]
        return byte

    def _advance(self, pointer: int) -> None:
        self.registers[pointer] = (self.registers[pointer] + 1) % self._DEPTH


class Lis3dh(Chip):
    """Its pointer moves on only if the top bit was set. It takes samples only at some rate."""

    def power_up(self) -> None:
        self.registers = {0x0F: 0x33, 0x20: 0x07}

    def take(self, codes: Sequence[int]) -> None:
        if self.registers[0x20] >> 4:
            data = b"".join((16 * code).to_bytes(2, "little", signed=True) for code in codes)
            self.registers |= dict(enumerate(data, 0x28))

    def _next(self) -> int:
        return (super()._next() if self._pointer & 0x80 else self._pointer) & 0x7F
