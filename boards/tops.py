"""What a bitstream holds, wired to a board's pads."""

from amaranth import Cat, Elaboratable, Instance, Module, Signal
from amaranth.build import Platform
from amaranth.lib.cdc import FFSynchronizer

from auricle.boards.bring_up import BringUp
from auricle.boards.clock_edges import edges
from auricle.boards.pads import Pads
from auricle.boards.pinout import (
    PARITY,
    allot,
    bits_without_pins,
    header_inputs,
    pin_table,
    sensor_table,
)
from auricle.boards.platforms import Board
from auricle.flow.live_design import live_design
from auricle.spec import live
from auricle.spec.cores import HUB, find_core


class BridgedTop(Elaboratable):
    """The first button is ``rst``. The first LED shows a failed self-test, the second a pass."""

    def __init__(self, board: Board, core: str, build: str) -> None:
        self._board, self._top = board, BringUp(core, build, board.clock_hz)
        self.design = self._top.design

    def pin_table(self, board_name: str) -> str:
        return pin_table(board_name, self._board, self.design)

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        m.submodules.bring_up = top = self._top
        board, design = self._board, self.design
        platform.add_file(f"{design.name}.v", design.verilog)
        pads = Pads(m, platform, board)
        m.d.comb += [
            *(top.rx.eq(pads.rx), pads.tx.eq(top.tx), top.core.rst.eq(pads.button)),
            Cat(pads.leds).eq(Cat(top.failed, top.passed)),
        ]

        # Kept even if it has no pin itself, so that the size and timing are the whole core's.
        parity = Signal(attrs={"keep": 1})
        pinout = allot(board, design)
        left_out = bits_without_pins(design, pinout)
        m.d.comb += parity.eq(Cat(getattr(top.core, name)[bit] for name, bit in left_out).xor())

        for name, pins in pinout.items():
            port = parity if name == PARITY else getattr(top.core, name)
            bits = Cat(bit for bit, pin in zip(port, pins, strict=True) if pin)
            if name in header_inputs(design):
                m.d.comb += bits.eq(pads.on_header(f"core_{name}", filter(None, pins), "i").i)
            else:
                output = pads.on_header(f"core_{name}", filter(None, pins), "o")
                m.d.comb += output.o.eq(bits)
                if name == "cipo":
                    m.d.comb += output.oe.eq(top.cipo_enable)
        return m


class LiveTop(Elaboratable):
    """The first button is its reset. The first LED is ``no_sensor``, and the second ``beat``."""

    def __init__(self, board: Board) -> None:
        self._board, self.design = board, live_design(from_flash=board.program_in_flash)

    def pin_table(self, board_name: str) -> str:
        return sensor_table(board_name, self._board)

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        platform.add_file(f"{self.design.name}.v", self.design.verilog)
        pads = Pads(m, platform, self._board)

        core_clk = Signal(attrs={"keep": 1})  # So that its name reaches the timing report.
        # The reset changes only as the clock falls, so its release is in step with that clock.
        reset, pressed, sck = Signal(init=1), Signal(), Signal()
        m.submodules.button = FFSynchronizer(pads.button, pressed)
        with m.If(edges(m, live.CLOCK_HZ, self._board.clock_hz)):
            m.d.sync += core_clk.eq(~core_clk)
            with m.If(core_clk):
                m.d.sync += reset.eq(pressed)

        ports = {"i_clk": core_clk, "i_rst": reset, "o_hub_sck": sck, "i_sck": sck}
        ports |= {"i_rx": pads.rx, "o_tx": pads.tx}
        ports |= {"o_no_sensor": pads.leds[0], "o_beat": pads.leds[1]}
        for name, pin in self._board.sensors.items():
            if name in ("scl", "sda"):
                # Open drain: the pad's data stay 0, and only its enable moves.
                pad = pads.on_header(f"sensor_{name}", [pin], "io")
                ports |= {f"i_i2c__{name}": pad.i, f"o_i2c__{name}_low": pad.oe}
            elif name == "cipo":
                ports["i_adc__cipo"] = pads.on_header("sensor_cipo", [pin], "i").i
            else:
                ports[f"o_adc__{name}"] = pads.on_header(f"sensor_{name}", [pin], "o").o
        if self._board.program_in_flash:
            ports["o_booting"] = booting = Signal()
            for name, pad in pads.flash(booting).items():
                ports[f"{'i' if name == 'cipo' else 'o'}_flash__{name}"] = pad
        m.submodules.live = Instance(self.design.name, **ports)
        return m


def top_for(core: str, build: str, board: Board) -> BridgedTop | LiveTop:
    find_core(core).params(build)
    return LiveTop(board) if core == HUB.name else BridgedTop(board, core, build)
