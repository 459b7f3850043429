"""Which header pin each bit of a core's ports gets."""

import re

from auricle.boards.platforms import Board, HeaderPin
from auricle.flow.verilog import Design
from auricle.spec.errors import InputError

PARITY = "parity"
"""The XOR of the output bits that have no pin."""
_SPI = ("cs_n", "copi", "cipo", "sck")
_SENSOR_ENDS = {
    **{line: f"{line.upper()} of the MAX30102 and the LIS3DH" for line in ("scl", "sda")},
    "cs_n": "MCP3008 pin 10, CS",
    "copi": "MCP3008 pin 11, DIN",
    "cipo": "MCP3008 pin 12, DOUT",
    "sck": "MCP3008 pin 13, CLK",
}
_TO_ASIC = re.compile("cfg_|asic_")

Pinout = dict[str, tuple[HeaderPin | None, ...]]
"""For each port that has a pin, the pin of each bit, from bit 0."""


def header_inputs(design: Design) -> list[str]:
    """The board makes ``clk`` and shows it as an output, and ``rst`` is a button."""
    return [name for name in design.inputs if name not in ("clk", "rst")]


def allot(board: Board, design: Design) -> Pinout:
    """Deal out the pins in order, and then take back each one that its port must not have.

    Such a bit gets a spare pin if there is one. No other bit moves because of it.
    """
    dealt, spare = _deal(board, design)
    pinout = Pinout()
    for name, pins in dealt.items():
        barred = dict(board.never_used)
        if name in header_inputs(design):
            barred |= board.outputs_only
        kept: list[HeaderPin | None] = []
        for pin in pins:
            other = next((each for each in spare if each not in barred), None)
            if pin not in barred:
                kept.append(pin)
            elif other:
                spare.remove(other)
                kept.append(other)
            elif name in (*_SPI, *header_inputs(design)):
                raise InputError(f"{name} cannot have {pin}, as {barred[pin]}, and no pin is spare")
            else:
                kept.append(None)
        if any(kept):
            pinout[name] = tuple(kept)
    return pinout


def _deal(board: Board, design: Design) -> tuple[dict[str, list[HeaderPin]], list[HeaderPin]]:
    """SPI, the event pins, the inputs, the ASIC, then the narrowest outputs while they fit."""
    names = [
        *_SPI,
        *design.event_pins,
        *design.inputs,
        *filter(_TO_ASIC.match, design.outputs),
        *sorted(design.outputs, key=design.widths.__getitem__),
    ]
    dealt, spare = dict[str, list[HeaderPin]](), list(board.headers)
    for name in dict.fromkeys(name for name in names if name != "rst"):
        width = design.widths[name]
        if width >= len(spare):
            return dealt | {PARITY: spare[:1]}, spare[1:]
        dealt[name], spare = spare[:width], spare[width:]
    return dealt, spare


def bits_without_pins(design: Design, pinout: Pinout) -> list[tuple[str, int]]:
    return [
        (name, bit)
        for name in design.outputs
        for bit in range(design.widths[name])
        if name not in pinout or pinout[name][bit] is None
    ]


def pin_table(board_name: str, board: Board, design: Design) -> str:
    """The Markdown that is written beside a bitstream."""
    pinout = allot(board, design)
    lines = [f"| Port, bit 0 first | {board_name} |", "|---|---|"]
    for name, pins in pinout.items():
        lines.append(f"| `{name}` | {', '.join(str(pin or 'no pin') for pin in pins)} |")
    left_out = ", ".join(
        dict.fromkeys(
            f"{name}[{bit}]" if name in pinout else name
            for name, bit in bits_without_pins(design, pinout)
        )
    )
    if PARITY in pinout:
        lines += ["", f"`{PARITY}` is the XOR of {left_out}."]
    elif left_out:
        lines += ["", f"These outputs have no pin: {left_out}."]
    for reason in dict.fromkeys(board.never_used.values()):
        shared = ", ".join(str(pin) for pin, why in board.never_used.items() if why == reason)
        lines += ["", f"Each of these is left alone, as {reason}: {shared}."]
    return "\n".join(lines) + "\n"


def sensor_table(board_name: str, board: Board) -> str:
    """Likewise, for the hub's."""
    lines = [f"| Signal | {board_name} | Goes to |", "|---|---|---|"]
    lines += [f"| `{name}` | {pin} | {_SENSOR_ENDS[name]} |" for name, pin in board.sensors.items()]
    return "\n".join(lines) + "\n"
