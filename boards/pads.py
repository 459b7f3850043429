"""A board's pads, as a top asks for them."""

from collections.abc import Iterable

from amaranth import Module, Signal, Value
from amaranth.build import Attrs, Pins, Platform, Resource
from amaranth.lib import io

from auricle.boards.platforms import Board, HeaderPin


class Pads:
    """Every bitstream has the UART, the first button and the first two LEDs."""

    def __init__(self, m: Module, platform: Platform, board: Board) -> None:
        self._m, self._platform, self._board = m, platform, board
        uart = platform.request("uart", dir="-")
        self.rx, self.tx = self._buffer(uart.rx).i, self._buffer(uart.tx).o
        self.button = self._buffer(platform.request("button", dir="-")).i
        self.leds = [self._buffer(platform.request("led", n, dir="-")).o for n in range(2)]
        if board.held_high:
            self._new("held_high", board.held_high, "i")

    def on_header(self, name: str, pins: Iterable[HeaderPin], direction: str) -> io.Buffer:
        """Any but a plain output is pulled up."""
        labels = [f"{pin.connector}_{pin.number}:{pin.pin}" for pin in pins]
        return self._new(name, labels, direction)

    def flash(self, enable: Value) -> dict[str, Value]:
        """The configuration flash's SPI. Without ``enable`` it is left to the programmer."""
        pins, cs_n = self._platform.request("spi_flash_1x", dir="-"), Signal()
        select, sck, copi = outputs = [self._buffer(pin) for pin in (pins.cs, pins.clk, pins.copi)]
        self._m.d.comb += [select.o.eq(~cs_n), *(pad.oe.eq(enable) for pad in outputs)]
        return {"cs_n": cs_n, "sck": sck.o, "copi": copi.o, "cipo": self._buffer(pins.cipo).i}

    def _new(self, name: str, pins: Iterable[str], direction: str) -> io.Buffer:
        attrs = Attrs(**self._board.io_standard, **self._board.pull_up if direction != "o" else {})
        resource = Resource(name, 0, Pins(" ".join(pins), dir=direction), attrs)
        self._platform.add_resources([resource])
        return self._buffer(self._platform.request(name, dir="-"))

    def _buffer(self, port: io.SingleEndedPort) -> io.Buffer:
        self._m.submodules[f"pad_{port.io.name}"] = buffer = io.Buffer(port.direction, port)
        return buffer
