"""The boards, and what their schematics say of each header pin. docs/boards.md has the sources."""

from collections.abc import Mapping
from typing import NamedTuple

from amaranth.build import Platform
from amaranth_boards import icebreaker, ulx3s

from auricle.boards.pin_tables import ICEBREAKER, ULX3S
from auricle.spec.errors import InputError


class HeaderPin(NamedTuple):
    connector: str
    number: int
    pin: str

    def __str__(self) -> str:
        return f"{self.connector} {self.number} pin {self.pin}"


class Board(NamedTuple):
    platform: type[Platform]
    clock_hz: int
    headers: Mapping[str, HeaderPin]
    """The pins that a core may have, by their names in ``ports``."""
    ports: Mapping[str, str]
    """Each core's table, from ``pin_tables``."""
    sensors: Mapping[str, HeaderPin]
    """Where the hub's bitstream has its I2C lines, and the SPI of its ADC."""
    never_used: Mapping[HeaderPin, str]
    """Something on the board can drive these, for the reason given."""
    held_high: tuple[str, ...]
    """Package pins that get a pull-up and nothing else."""
    io_standard: Mapping[str, object]
    pull_up: Mapping[str, object]
    program_in_flash: bool = False
    """Its block RAM is too small for the hub's program to grow in."""


def _pmod(number: int, *pins: int) -> list[HeaderPin]:
    return [HeaderPin("pmod", number, str(pin)) for pin in pins]


def _pairs(first: int, last: int) -> list[HeaderPin]:
    return [HeaderPin("gpio", 0, f"{n}{side}") for n in range(first, last + 1) for side in "+-"]


def _sensors(*pins: HeaderPin) -> dict[str, HeaderPin]:
    return dict(zip(("cs_n", "copi", "cipo", "sck", "scl", "sda"), pins, strict=True))


_PMOD_PINS = (1, 2, 3, 4, 7, 8, 9, 10)
_ICEBREAKER = Board(
    platform=icebreaker.ICEBreakerPlatform,
    clock_hz=12_000_000,
    headers={
        f"{pin.number}:{pin.pin}": pin
        for pin in (*_pmod(0, *_PMOD_PINS), *_pmod(1, *_PMOD_PINS), *_pmod(2, 1, 2, 3, 7, 8))
    },
    ports=ICEBREAKER,
    sensors=_sensors(*_pmod(1, 1, 2, 3, 4), *_pmod(0, 3, 4)),
    never_used=dict.fromkeys(_pmod(2, 4, 9, 10), "a snap-off button connects it to 3.3 V"),
    held_high=(),
    io_standard={"IO_STANDARD": "SB_LVCMOS"},
    pull_up={"PULLUP": 1},
    program_in_flash=True,
)


def _ulx3s(platform: type[Platform]) -> Board:
    return Board(
        platform=platform,
        clock_hz=25_000_000,
        headers={pin.pin: pin for pin in (*_pairs(0, 8), *_pairs(18, 27))},
        ports=ULX3S,
        sensors=_sensors(*_pairs(0, 2)),
        never_used={
            **dict.fromkeys(_pairs(9, 10), "the ESP32 shares it on some revisions"),
            **dict.fromkeys(_pairs(11, 13), "the ESP32 shares it"),
            **dict.fromkeys(_pairs(14, 17), "the ADC shares it"),
        },
        # An unused pin is pulled down, and while the ESP32's GPIO0 is low its firmware may reload
        # the FPGA. GPIO0 is L2, or F1 from v3.1.6. A pull-up harms neither ball's other use.
        held_high=("L2", "F1"),
        io_standard={"IO_TYPE": "LVCMOS33"},
        pull_up={"PULLMODE": "UP"},
    )


BOARDS = {
    "icebreaker": _ICEBREAKER,
    "ulx3s": _ulx3s(ulx3s.ULX3S_85F_Platform),
    "ulx3s-12f": _ulx3s(ulx3s.ULX3S_12F_Platform),
    "ulx3s-25f": _ulx3s(ulx3s.ULX3S_25F_Platform),
    "ulx3s-45f": _ulx3s(ulx3s.ULX3S_45F_Platform),
}


def find_board(name: str) -> Board:
    if name not in BOARDS:
        raise InputError(f"no board {name!r}; choose from {', '.join(BOARDS)}")
    return BOARDS[name]
