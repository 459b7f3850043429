"""The bring-up top, wired to a board's pads."""

from amaranth import Cat, Elaboratable, Module, Signal
from amaranth.build import Attrs, Pins, Platform, Resource
from amaranth.lib import io

from auricle.boards.bring_up import BringUp
from auricle.boards.pinout import PARITY, allot, bits_without_pins, header_inputs
from auricle.boards.platforms import Board


class OnBoard(Elaboratable):
    """The first button is ``rst``. The first LED shows a failed self-test, the second a pass."""

    def __init__(self, board: Board, top: BringUp) -> None:
        self._board, self._top = board, top

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        m.submodules.bring_up = top = self._top
        board, design = self._board, top.design
        platform.add_file(f"{design.name}.v", design.verilog)

        def pad(port: io.SingleEndedPort) -> io.Buffer:
            # The name reaches the timing report, where it tells which clock is `sck`.
            m.submodules[f"pad_{port.io.name}"] = buffer = io.Buffer(port.direction, port)
            return buffer

        def new_pad(name: str, pins: list[str], direction: str) -> io.Buffer:
            attrs = Attrs(**board.io_standard, **board.pull_up if direction == "i" else {})
            platform.add_resources([Resource(name, 0, Pins(" ".join(pins), dir=direction), attrs)])
            return pad(platform.request(name, dir="-"))

        uart = platform.request("uart", dir="-")
        m.d.comb += [
            top.rx.eq(pad(uart.rx).i),
            pad(uart.tx).o.eq(top.tx),
            top.core.rst.eq(pad(platform.request("button", dir="-")).i),
            pad(platform.request("led", 0, dir="-")).o.eq(top.failed),
            pad(platform.request("led", 1, dir="-")).o.eq(top.passed),
        ]
        if board.held_high:
            new_pad("held_high", list(board.held_high), "i")

        # Kept even if it has no pin itself, so that the size and timing are the whole core's.
        parity = Signal(attrs={"keep": 1})
        pinout = allot(board, design)
        left_out = bits_without_pins(design, pinout)
        m.d.comb += parity.eq(Cat(getattr(top.core, name)[bit] for name, bit in left_out).xor())

        for name, pins in pinout.items():
            port = parity if name == PARITY else getattr(top.core, name)
            bits = Cat(bit for bit, pin in zip(port, pins, strict=True) if pin)
            labels = [f"{pin.connector}_{pin.number}:{pin.pin}" for pin in pins if pin]
            if name in header_inputs(design):
                m.d.comb += bits.eq(new_pad(f"core_{name}", labels, "i").i)
            else:
                output = new_pad(f"core_{name}", labels, "o")
                m.d.comb += output.o.eq(bits)
                if name == "cipo":
                    m.d.comb += output.oe.eq(top.cipo_enable)
        return m
