"""Which header pin each bit of a core's ports gets."""

from auricle.boards.platforms import Board, HeaderPin
from auricle.flow.verilog import Design

PARITY = "parity"
"""The XOR of the output bits that have no pin."""
TABLE_HEAD = rb"\A\| (Port, bit 0 first|Signal) \|"
"""The pattern with which both kinds of table begin."""
_SENSOR_ENDS = {
    **{line: f"{line.upper()} of the MAX30102 and the LIS3DH" for line in ("scl", "sda")},
    "cs_n": "MCP3008 pin 10, CS",
    "copi": "MCP3008 pin 11, DIN",
    "cipo": "MCP3008 pin 12, DOUT",
    "sck": "MCP3008 pin 13, CLK",
}

Pinout = dict[str, tuple[HeaderPin | None, ...]]
"""For each port that has a pin, the pin of each bit, from bit 0."""


def header_inputs(design: Design) -> list[str]:
    """The board makes ``clk`` and shows it as an output, and ``rst`` is a button."""
    return [name for name in design.inputs if name not in ("clk", "rst")]


def allot(board: Board, design: Design) -> Pinout:
    """The board's table for that core."""
    rows = (row.split("=") for row in board.ports[design.name].split())
    return {
        name: tuple(None if pin == "none" else board.headers[pin] for pin in pins.split(","))
        for name, pins in rows
    }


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
