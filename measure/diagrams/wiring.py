"""How the sensor modules are wired to each board, from the pins that the bitstream uses."""

from auricle.boards.platforms import BOARDS, HeaderPin

from .blocks import Blocks
from .svg import BLUE, PALE_AMBER, RED

_ADC_PINS = {"cs_n": "10 CS", "copi": "11 DIN", "cipo": "12 DOUT", "sck": "13 CLK"}
_ECG_PINS = {"OUTPUT": "CH0 1", "LO+": "CH1 2", "LO-": "CH2 3"}


def _label(pin: HeaderPin) -> str:
    """As docs/boards.md names it."""
    if pin.connector == "pmod":
        return f"PMOD {('1A', '1B', '2')[pin.number]} pin {pin.pin}"
    return f"G{'P' if pin.pin.endswith('+') else 'N'}{pin.pin[:-1]}"


def wiring(board: str, title: str) -> str:
    page, pins = Blocks(f"Wiring the sensor modules to the {title}"), BOARDS[board].sensors

    def module(x: float, top: float, height: float, name: str, fill: str = PALE_AMBER) -> None:
        page.rectangle((x, top), (200, height), fill)
        page.text((x + 100, top + 16), name, bold=True)

    def wire(y: float, left: float, right: float, ends: tuple[str, str], colour: str) -> None:
        page.line([(left, y), (right, y)], colour=colour)
        page.text((left - 6, y), ends[0], anchor="end", size=12)
        page.text((right + 6, y), ends[1], anchor="start", size=12)

    module(20, 15, 350, title, "white")
    for x, top, height, name in (
        (350, 15, 150, "MAX30102 module"),
        (680, 15, 150, "LIS3DH module"),
        (350, 180, 185, "MCP3008"),
        (680, 180, 185, "AD8232 module"),
    ):
        module(x, top, height, name)
    for y, line in ((55, "scl"), (80, "sda")):
        wire(y, 220, 350, (_label(pins[line]), line.upper()), BLUE)
        wire(y, 550, 680, (line.upper(), line.upper()), BLUE)
    for row, (name, end) in enumerate(_ADC_PINS.items()):
        wire(220 + 22 * row, 220, 350, (_label(pins[name]), end), BLUE)
    for row, (name, end) in enumerate(_ECG_PINS.items()):
        wire(220 + 22 * row, 550, 680, (end, name), BLUE)
    for y, supply, first, second in (
        (120, "3.3 V", "VIN", "VIN"),
        (145, "GND", "GND", "GND"),
        (320, "3.3 V", "15 VREF, 16 VDD", "3.3V"),
        (345, "GND", "9 DGND, 14 AGND", "GND"),
    ):
        colour = "black" if supply == "GND" else RED
        wire(y, 220, 350, (supply, first), colour)
        wire(y, 550, 680, ("", second), colour)
    return page.svg(380)
