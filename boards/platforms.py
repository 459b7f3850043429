"""The boards, and which header pin each of a core's pins gets."""

import re
from typing import NamedTuple

from amaranth import Cat, Elaboratable, Module
from amaranth.build import Attrs, Pins, Platform, Resource
from amaranth_boards import icebreaker, ulx3s

from auricle.boards.bring_up import BringUp
from auricle.spec.errors import InputError


class Board(NamedTuple):
    """Each header pin is a connector, its number, and the pin's name on it."""

    platform: type[Platform]
    clock_hz: int
    headers: tuple[tuple[str, int, str], ...]
    plain: dict[str, object]
    pulled: dict[str, object]


_PMODS = tuple(("pmod", n, str(pin)) for n in range(3) for pin in (1, 2, 3, 4, 7, 8, 9, 10))
# The ESP32 shares pairs 11 to 13, and the ADC 14 to 17.
_GPIO = tuple(("gpio", 0, f"{n}{side}") for n in (*range(11), *range(18, 28)) for side in "+-")
_ECP5_IO: dict[str, object] = {"IO_TYPE": "LVCMOS33"}
BOARDS = {
    "icebreaker": Board(
        icebreaker.ICEBreakerPlatform,
        12_000_000,
        _PMODS,
        {"IO_STANDARD": "SB_LVCMOS"},
        {"PULLUP": 1},
    ),
    **{
        f"ulx3s{suffix}": Board(
            getattr(ulx3s, f"ULX3S_{size}F_Platform"),
            25_000_000,
            _GPIO,
            _ECP5_IO,
            {"PULLMODE": "UP"},
        )
        for suffix, size in (("", 85), ("-12f", 12), ("-25f", 25), ("-45f", 45))
    },
}
_FIRST = ("cs_n", "copi", "cipo", "sck")
_TO_ASIC = re.compile("cfg_|asic_")
PARITY = "parity"


def find_board(name: str) -> Board:
    if name not in BOARDS:
        raise InputError(f"no board {name!r}; choose from {', '.join(BOARDS)}")
    return BOARDS[name]


def allot(board: Board, top: BringUp) -> dict[str, tuple[tuple[str, int, str], ...]]:
    """SPI, the event pins, the inputs, the ASIC, then the narrowest outputs while they fit.

    If some do not, ``parity`` shows their XOR, so that none of their logic is optimised away.
    """
    design, widths = top.design, top.design.widths
    names = [
        *_FIRST,
        *design.event_pins,
        *design.inputs,
        *filter(_TO_ASIC.match, design.outputs),
        *sorted(design.outputs, key=widths.__getitem__),
    ]
    found, free = dict[str, tuple[tuple[str, int, str], ...]](), board.headers
    for name in dict.fromkeys(name for name in names if name != "rst"):
        if widths[name] >= len(free):
            return found | {PARITY: free[:1]}
        found[name], free = free[: widths[name]], free[widths[name] :]
    return found


class OnBoard(Elaboratable):
    """The first button is ``rst``. The first LED shows a failed self-test, the second a pass."""

    def __init__(self, board: Board, top: BringUp) -> None:
        self._board, self._top = board, top

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        m.submodules.bring_up = top = self._top
        pins, design = allot(self._board, top), top.design
        platform.add_file(f"{design.name}.v", design.verilog)
        uart = platform.request("uart")
        m.d.comb += [
            top.rx.eq(uart.rx.i),
            uart.tx.o.eq(top.tx),
            top.core.rst.eq(platform.request("button").i),
            platform.request("led", 0).o.eq(top.failed),
            platform.request("led", 1).o.eq(top.passed),
        ]
        unbonded = Cat(getattr(top.core, name) for name in design.outputs if name not in pins)
        for name, places in pins.items():
            inward = name in design.inputs and name != "clk"
            labels = " ".join(f"{kind}_{number}:{pin}" for kind, number, pin in places)
            attrs = Attrs(**self._board.plain, **self._board.pulled if inward else {})
            resource = Resource(f"core_{name}", 0, Pins(labels, dir="i" if inward else "o"), attrs)
            platform.add_resources([resource])
            pad = platform.request(resource.name)
            signal = unbonded.xor() if name == PARITY else getattr(top.core, name)
            m.d.comb += signal.eq(pad.i) if inward else pad.o.eq(signal)
        return m
