"""The vocabulary in which every core describes its SPI registers."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from auricle.spec.errors import InputError

WORD_BITS = 16
WRITE_FLAG = 1 << (WORD_BITS - 1)


class Access(Enum):
    """Who holds a register's value."""

    STORED = "stored"
    """The port keeps what the host wrote. Zero after reset."""
    RESULT = "result"
    """The core supplies the value; writes are ignored."""
    COMMAND = "command"
    """A write is passed to the core as an event; the core supplies the value read."""


@dataclass(frozen=True)
class Flag:
    """One named bit of a register."""

    name: str
    doc: str


@dataclass(frozen=True, kw_only=True)
class Register:
    """An unsigned value in the low ``width`` bits of a word. ``flags`` name its bits from 0 up."""

    name: str
    address: int
    width: int
    access: Access
    doc: str
    flags: tuple[Flag, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.address < WRITE_FLAG:
            raise InputError(f"register {self.name}: address must be 0 to {WRITE_FLAG - 1}")
        if not 1 <= self.width <= WORD_BITS:
            raise InputError(f"register {self.name}: width must be 1 to {WORD_BITS}")
        if self.flags and len(self.flags) != self.width:
            raise InputError(f"register {self.name}: needs one flag for each of its bits")

    @property
    def maximum(self) -> int:
        return (1 << self.width) - 1

    @property
    def writable(self) -> bool:
        return self.access is not Access.RESULT

    def encode(self, **flags: bool) -> int:
        """The value with the given flags set."""
        names = [flag.name for flag in self.flags]
        return sum(int(on) << names.index(name) for name, on in flags.items())

    def decode(self, value: int) -> tuple[str, ...]:
        """The names of the flags set in ``value``."""
        return tuple(flag.name for bit, flag in enumerate(self.flags) if value >> bit & 1)


class RegisterMap:
    """A core's registers, by name."""

    def __init__(self, *registers: Register) -> None:
        self._by_name = {register.name: register for register in registers}
        addresses = {register.address for register in registers}
        if not len(self._by_name) == len(addresses) == len(registers):
            raise InputError("two registers share a name or an address")
        self.address_bits = max(addresses).bit_length()

    def __iter__(self) -> Iterator[Register]:
        return iter(self._by_name.values())

    def __getitem__(self, name: str) -> Register:
        if name not in self._by_name:
            raise InputError(f"no register {name!r}; choose from {', '.join(self._by_name)}")
        return self._by_name[name]
