"""SPI and the FIFO, with both clocks free."""

from amaranth import Cat, Mux, Signal

from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.register_bridge import RegisterBridge
from auricle.hdl.common.spi import SpiTarget
from auricle.spec.registers import Access, Register, RegisterMap


def spi_makes_one_write_of_each_32_bits(h: Harness) -> None:
    """With their own address and data, and no write of a read."""
    h.free_clocks = True
    spi, sent, bits = SpiTarget(address_bits=3), Signal(31), Signal(5)
    h.add(spi, cs_n=0, r_more=0)
    both = Cat(spi.copi, sent)
    h.m.d.sck += [sent.eq(both), bits.eq(bits + 1)]
    h.always(spi.w_stb == bits.all() & both[31])
    h.always(spi.w_data == both[:16], spi.address == both[16:19], when=spi.w_stb)
    h.always(spi.mapped == (both[19:31] == 0), when=spi.w_stb)
    h.cover(spi.w_stb & spi.mapped)


def a_write_lands_once_or_is_flagged(h: Harness) -> None:
    """Through SPI and the mailbox: whole, in order, and within four core clocks."""
    h.free_clocks = True
    m = h.m
    command = Register(name="go", address=1, width=16, access=Access.COMMAND, doc="")
    bridge = RegisterBridge(RegisterMap(command))
    h.add(bridge)
    written = bridge._port.regs.go.w_stb
    posted, landing = bridge.posted.go, bridge.regs.go.w_stb
    sent, landed, word, lost = Signal(2), Signal(2), Signal(16), Signal()
    with m.If(posted):
        m.d.sck += [sent.eq(sent + 1), word.eq(bridge.posted_data)]
    m.d.sck += lost.eq(lost | bridge.write_lost)
    m.d.link += landed.eq(landed + landing)
    under_way = (sent - landed)[:2]
    h.always(posted + bridge.write_lost == written, under_way <= 1)
    h.always(under_way == 1, bridge.w_data == word, when=landing)
    h.always(h.count(under_way.any(), landing, 4, "link") < 4)
    h.cover(lost & (landed == 2))


def the_fifo_loses_nothing_uncounted(h: Harness) -> None:
    """Entries of a number and ``lost`` are read whole and in order, though reads be given up.

    Two entries deep and numbered modulo 4, with up to three lost in a row.
    """
    h.free_clocks = h.real_ram = True
    m, fifo = h.m, EntryFifo(words=2, depth=2)
    number, second = Signal(2), Signal()
    writing, going_on = h.free(), h.free()
    step = Signal(range(4))
    h.add(
        fifo,
        i__valid=writing & (~fifo.w_level[-1] | (fifo.lost[:2] != 3) | second),
        i__payload=Cat(Mux(second, fifo.lost[:2], number), *[0] * 14, second),
        begin=step == 0,
        r_word=step[1],
        pop=(step == 3) & going_on,
        clear=0,
    )
    with m.If(fifo.i.valid):
        m.d.sync += [second.eq(~second), number.eq(number + second)]

    first, expected, gaps = Signal(2), Signal(2), Signal()
    m.d.sck += step.eq(Mux(going_on, step + 1, 0))
    with m.If(step == 2):
        m.d.sck += first.eq(fifo.r_data)
    found = Signal()
    with m.If(step == 0):
        m.d.sck += found.eq(fifo.r_level.any())
    with m.If(fifo.pop & found):
        m.d.sck += [expected.eq(first + 1), gaps.eq(gaps | fifo.r_data.any())]
    h.always(first == (expected + fifo.r_data)[:2], when=(step == 3) & found)
    h.always(fifo.r_data == 0, when=(step == 3) & ~found)
    h.always(fifo.w_level <= 2, fifo.r_level <= 2, fifo.lost < 4)
    h.cover(gaps)


PROPERTIES = (
    spi_makes_one_write_of_each_32_bits,
    a_write_lands_once_or_is_flagged,
    the_fifo_loses_nothing_uncounted,
)
