"""The vocabulary in which every core describes its registers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from itertools import accumulate
from typing import Any

from auricle.spec.arrays import Ints
from auricle.spec.errors import InputError

WORD_BITS = 16
WRITE_FLAG = 1 << (WORD_BITS - 1)


class Access(Enum):
    """Who holds a register's value."""

    STORED = "stored"
    """It keeps what the host wrote."""
    RESULT = "result"
    """The core supplies the value; writes are ignored."""
    COMMAND = "command"
    """A write is passed to the core as an event; the core supplies the value read."""


class Trait(Enum):
    """What else a host's tools need to know of a register."""

    CONSTANT = "constant"
    """It always reads as its reset value."""
    ONES_CLEAR = "ones clear"
    """The core sets its bits, and writing 1 clears one."""
    READ_REMOVES = "read removes"
    """It is the head of a FIFO, which a read of its last word removes."""


@dataclass(frozen=True)
class Field:
    """Named bits of a register. A field of one bit is a flag."""

    name: str
    doc: str
    width: int = 1
    signed: bool = False


@dataclass(frozen=True, kw_only=True)
class Register:
    """An unsigned value of ``width`` bits, which ``fields`` may divide from bit 0 up.

    A result may be wider than a word. One read then returns all its words, the lowest first.
    ``choices`` name the values from 0 up.
    """

    name: str
    address: int
    width: int
    access: Access
    doc: str
    reset: int = 0
    fields: tuple[Field, ...] = ()
    choices: tuple[str, ...] = ()
    trait: Trait | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.address < WRITE_FLAG:
            raise InputError(f"register {self.name}: address must be 0 to {WRITE_FLAG - 1}")
        if self.width < 1 or (self.writable and self.width > WORD_BITS):
            raise InputError(f"register {self.name}: width must be 1 to {WORD_BITS}")
        if not 0 <= self.reset <= self.maximum:
            raise InputError(f"register {self.name}: its reset value does not fit")
        if self.fields and sum(field.width for field in self.fields) != self.width:
            raise InputError(f"register {self.name}: its fields must cover all its bits")
        if any(low % WORD_BITS + field.width > WORD_BITS for field, low in self.layout):
            raise InputError(f"register {self.name}: a field must lie within one word")

    @property
    def maximum(self) -> int:
        return (1 << self.width) - 1

    @property
    def words(self) -> int:
        return -(-self.width // WORD_BITS)

    @property
    def writable(self) -> bool:
        return self.access is not Access.RESULT

    @cached_property
    def layout(self) -> tuple[tuple[Field, int], ...]:
        """Each field with the number of its lowest bit."""
        lows = accumulate((field.width for field in self.fields), initial=0)
        return tuple(zip(self.fields, lows, strict=False))

    @cached_property
    def masks(self) -> dict[str, int]:
        """Each field's bits within its own word."""
        return {f.name: (1 << f.width) - 1 << low % WORD_BITS for f, low in self.layout}

    @cached_property
    def lows(self) -> dict[str, int]:
        """The number of each field's lowest bit."""
        return {field.name: low for field, low in self.layout}

    def encode(self, **values: int) -> int:
        """The value whose fields hold ``values``, and 0 where none is given."""
        places = {field.name: (field.width, low) for field, low in self.layout}
        return sum(
            int(value) % (1 << places[name][0]) << places[name][1] for name, value in values.items()
        )

    def decode(self, value: int) -> tuple[str, ...]:
        """The names of the flags set in ``value``."""
        return tuple(f.name for f, low in self.layout if f.width == 1 and value >> low & 1)

    def unpack(self, words: Ints) -> dict[str, Ints]:
        """Each field's values, from a row of words for each read."""
        columns = {}
        for field, low in self.layout:
            half = field.signed << (field.width - 1)
            shifted = words[:, low // WORD_BITS] >> low % WORD_BITS
            columns[field.name] = (shifted + half) % (1 << field.width) - half
        return columns


def part_id(address: int, value: int) -> Register:
    """Two letters by which a driver knows the core."""
    return Register(
        name="part_id",
        address=address,
        width=WORD_BITS,
        access=Access.RESULT,
        reset=value,
        trait=Trait.CONSTANT,
        doc=f"The letters {value.to_bytes(2).decode()}.",
    )


class RegisterMap:
    """A core's registers, by name."""

    def __init__(self, *registers: Register) -> None:
        self._by_name = {register.name: register for register in registers}
        addresses = {register.address for register in registers}
        if not len(self._by_name) == len(addresses) == len(registers):
            raise InputError("two registers share a name or an address")
        self.address_bits = max(addresses, default=0).bit_length()

    def __iter__(self) -> Iterator[Register]:
        return iter(self._by_name.values())

    def __getitem__(self, name: str) -> Register:
        if name not in self._by_name:
            raise InputError(f"no register {name!r}; choose from {', '.join(self._by_name)}")
        return self._by_name[name]

    def changed(self, **changes: Mapping[str, Any]) -> "RegisterMap":
        """A copy in which the named registers have these attributes."""
        new = {name: replace(self[name], **attributes) for name, attributes in changes.items()}
        return RegisterMap(*(self._by_name | new).values())

    def defaults(self) -> dict[str, int]:
        """What the stored registers hold after reset."""
        return {r.name: r.reset for r in self if r.access is Access.STORED}
