"""A RAM that the plainest macro can hold: it has one port, and no initial contents."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

NAME = "scratch"
"""Of the memory. By this the export leaves out its contents, and synthesis picks an SPRAM."""


class ScratchRam(wiring.Component):
    """A word is undefined until it has been written.

    Members
    -------
    enable, writing
        With ``enable``, a clock either writes or reads.
    r_data
        Follows a read by one clock, and holds until the next ``enable``.
    """

    def __init__(self, *, width: int, address_bits: int) -> None:
        super().__init__(
            {
                "address": In(address_bits),
                "enable": In(1),
                "writing": In(1),
                "w_data": In(width),
                "r_data": Out(width),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        ram = Memory(shape=len(self.w_data), depth=1 << len(self.address), init=[])
        m.submodules[NAME] = ram
        read, write = ram.read_port(), ram.write_port()
        m.d.comb += [
            *(port.addr.eq(self.address) for port in (read, write)),
            read.en.eq(self.enable & ~self.writing),
            write.en.eq(self.enable & self.writing),
            write.data.eq(self.w_data),
            self.r_data.eq(read.data),
        ]
        return m
