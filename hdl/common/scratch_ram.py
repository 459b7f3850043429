"""A RAM that the plainest macro can hold: it has one port, and no initial contents."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

NAME = "scratch"
"""Of the memory. By this the export leaves out its contents, and synthesis picks an SPRAM."""


class ScratchRam(wiring.Component):
    """A word is undefined until it has been written.

    With ``large_bits``, a word's higher bits lie in an ordinary memory, which spares an SPRAM.

    Members
    -------
    enable, writing
        With ``enable``, a clock either writes or reads.
    r_data
        Follows a read by one clock, and holds until the next ``enable``.
    """

    def __init__(self, *, width: int, address_bits: int, large_bits: int | None = None) -> None:
        self._large_bits = large_bits or width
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
        parts = {NAME: slice(self._large_bits), "high_bits": slice(self._large_bits, None)}
        for name, bits in parts.items():
            if width := len(self.w_data[bits]):
                ram = m.submodules[name] = Memory(
                    shape=width, depth=1 << len(self.address), init=[]
                )
                read, write = ram.read_port(), ram.write_port()
                m.d.comb += [
                    *(port.addr.eq(self.address) for port in (read, write)),
                    read.en.eq(self.enable & ~self.writing),
                    write.en.eq(self.enable & self.writing),
                    write.data.eq(self.w_data[bits]),
                    self.r_data[bits].eq(read.data),
                ]
        return m
