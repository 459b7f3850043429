"""What the cores' parameter objects share.

Each is a frozen dataclass that refuses values that cannot work, and has the ``registers`` and the
``clock_hz`` that follow from them.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from auricle.spec.errors import InputError
from auricle.spec.registers import RegisterMap

MOST_FIFO_ENTRIES = 256

Kind = TypeVar("Kind")


def values_of(params: Any) -> dict[str, int]:
    """Those that can be set."""
    return {f.name: getattr(params, f.name) for f in fields(params) if f.init} if params else {}


def check_range(name: str, value: object, least: int, most: int, why: str = "") -> None:
    if type(value) is not int or not least <= value <= most:
        raise InputError(f"{name} is {value!r}; give a whole number from {least} to {most}{why}")


def check_kind(params: Kind, kind: type[Kind]) -> Kind:
    if not isinstance(params, kind):
        raise InputError(f"the parameters are {params!r}; give a {kind.__name__}")
    return params


def check_fifo(entries: int, least: int = 2) -> None:
    check_range("fifo_entries", entries, least, MOST_FIFO_ENTRIES)
    if entries.bit_count() != 1:
        raise InputError(
            f"fifo_entries is {entries}; give a power of two, which its Gray-coded pointers need"
        )


def with_fifo(registers: RegisterMap, entries: int, of: str = "Entries") -> RegisterMap:
    """The same map for a FIFO of this depth. No register gets narrower."""
    width = max(registers["fifo_level"].width, entries.bit_length())
    changes: dict[str, dict[str, Any]] = {
        "fifo_level": {"width": width, "doc": f"{of} waiting, up to {entries}."}
    }
    if "watermark" in registers.defaults():
        changes["watermark"] = {"width": width, "reset": entries // 2}
    return registers.changed(**changes)


@dataclass(frozen=True, kw_only=True)
class FifoParams:
    """For a core whose only parameter is the depth of its FIFO."""

    fifo_entries: int
    _default_registers: ClassVar[RegisterMap]
    _fifo_holds: ClassVar[str] = "Entries"

    def __post_init__(self) -> None:
        check_fifo(self.fifo_entries)

    @cached_property
    def registers(self) -> RegisterMap:
        return with_fifo(self._default_registers, self.fifo_entries, self._fifo_holds)
