"""SPI mode 0 framing, clocked by SCK itself."""

from amaranth import Cat, ClockDomain, ClockSignal, Module, Mux, ResetSignal, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.spec.registers import WORD_BITS


class SpiTarget(wiring.Component):
    """Turns pairs of 16-bit words, an address and its data, into bus accesses in domain ``sck``.

    Nothing here needs a clock edge after a transaction's last, so SCK may stop at once. ``cs_n``
    may rise between words; if it rises inside one, the transaction is dropped. Clocks while
    ``cs_n`` is high are ignored. The ``sck`` domain needs an asynchronous reset.

    Members
    -------
    address, mapped
        The low address bits, and whether all higher ones are zero. Held through the data word.
    r_data
        Sampled once, on the falling edge that follows the address, so a word never tears.
    w_data, w_stb, r_stb
        A strobe is high at the rising edge that completes its transaction.
    r_more, r_taken
        While ``r_more`` is high a read goes on for another word. ``r_taken`` is high at the first
        rising edge of each data word, after which ``r_data`` may move on to the next.
    addressing
        High at the last eight rising edges of an address.
    hold
        Free of glitches, and high from eight clocks before ``r_data`` is sampled until after.
    """

    def __init__(self, *, address_bits: int) -> None:
        super().__init__(
            {
                "cs_n": In(1),
                "copi": In(1),
                "cipo": Out(1),
                "address": Out(address_bits),
                "mapped": Out(1),
                "r_data": In(WORD_BITS),
                "r_stb": Out(1),
                "r_more": In(1),
                "r_taken": Out(1),
                "addressing": Out(1),
                "hold": Out(1),
                "w_data": Out(WORD_BITS),
                "w_stb": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.domains.frame = frame = ClockDomain(async_reset=True, local=True)
        m.d.comb += [
            frame.clk.eq(ClockSignal("sck")),
            frame.rst.eq(ResetSignal("sck") | self.cs_n),
        ]
        launch = falling_edge_domain(m, "launch")

        bit = Signal(range(WORD_BITS))
        in_data = Signal()
        # True only between a data word and the word before it, which is how a pause between
        # words is survived and a pause inside one is not.
        data_next = Signal()
        writing = Signal()
        received = Signal(WORD_BITS - 1, reset_less=True)
        word = Cat(self.copi, received)
        last_bit = bit == WORD_BITS - 1
        more = self.r_more & ~writing

        m.d.frame += bit.eq(bit + 1)
        with m.If(bit == 0):
            m.d.frame += in_data.eq(data_next)
        m.d.sck += received.eq(word)
        with m.If(~self.cs_n):
            m.d.sck += data_next.eq(last_bit & (~in_data | more))
        with m.If(last_bit & ~in_data):
            m.d.sck += [
                self.address.eq(word),
                self.mapped.eq(word[len(self.address) : -1] == 0),
                writing.eq(word[-1]),
            ]
        m.d.comb += [
            self.w_data.eq(word),
            self.w_stb.eq(last_bit & in_data & writing),
            self.r_stb.eq(last_bit & in_data & ~writing & ~more),
            self.r_taken.eq(data_next & ~self.cs_n),
        ]

        late_in_address = Signal()
        m.d.frame += late_in_address.eq((bit >= WORD_BITS // 2 - 1) & ~in_data)
        m.d.comb += [
            self.addressing.eq(late_in_address & ~data_next),
            self.hold.eq(late_in_address | data_next),
        ]

        sending = Signal(WORD_BITS)
        m.d[launch] += sending.eq(
            Mux(data_next & ~writing, self.r_data, Mux(in_data, sending << 1, 0))
        )
        m.d.comb += self.cipo.eq(sending[-1])
        return m


def falling_edge_domain(m: Module, name: str, of: str = "sck") -> str:
    """Add to ``m`` a local domain on the falling edge of another, with that one's reset."""
    domain = ClockDomain(name, clk_edge="neg", async_reset=True, local=True)
    m.domains += domain
    m.d.comb += [domain.clk.eq(ClockSignal(of)), domain.rst.eq(ResetSignal(of))]
    return name
