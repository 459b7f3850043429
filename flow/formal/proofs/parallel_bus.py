"""The parallel buses through the bridge, with both clocks free."""

from amaranth import Cat, Signal, Value

from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.common.parallel_bridge import REST_CLOCKS, ParallelBridge
from auricle.spec.buses import ADDRESS_BITS, APB, AXI4_LITE, WISHBONE, WORD_BYTES, Bus
from auricle.spec.registers import WORD_BITS, Access, Register, RegisterMap

_GO, _COUNT, _HEAD = (WORD_BYTES * address for address in (1, 2, 3))
_REGISTERS = RegisterMap(
    Register(name="go", address=1, width=WORD_BITS, access=Access.COMMAND, doc=""),
    Register(name="count", address=2, width=2, access=Access.RESULT, doc=""),
    Register(name="head", address=3, width=2, access=Access.RESULT, doc=""),
)


def _each_access_is_done_once(h: Harness, bus: Bus) -> None:
    """A master makes any accesses, with any gaps or none. On Wishbone it may also give one up.

    The core counts the writes to `go` in `count`. A read of `head` stands for one that removes.
    """
    h.free_clocks = True
    m, bridge = h.m, ParallelBridge(_REGISTERS, bus, on_sck=("head",))
    selected, enabled, writing, issued = Signal(), Signal(), Signal(), Signal()
    byte, value = Signal(ADDRESS_BITS), Signal(WORD_BITS)
    sent, landed, word = Signal(2), Signal(2), Signal(WORD_BITS)
    driven = (selected, enabled, writing, byte, Cat(value, h.free(WORD_BITS)), 0b1111)
    h.add(bridge, **dict(zip(bus.signals, driven, strict=False)), regs__count__value=landed)
    r_data, done, error = (getattr(bridge, pin) for pin in bus.outputs)
    answered, posted, landing = done | error, bridge.posted.go, bridge.regs.go.w_stb

    with m.If(posted):
        m.d.sck += [sent.eq(sent + 1), word.eq(value), issued.eq(1)]
    m.d.link += landed.eq(landed + landing)
    m.d.sck += enabled.eq(selected)
    with m.If(~selected | answered):
        beginning = h.free()
        m.d.sck += [
            selected.eq(beginning),
            enabled.eq(beginning & h.free() & (bus is WISHBONE)),
            Cat(writing, byte, value).eq(h.free(1 + ADDRESS_BITS + WORD_BITS)),
            issued.eq(0),
        ]
    if bus is WISHBONE:
        with m.Elif(h.free()):
            m.d.sck += [selected.eq(0), enabled.eq(0)]

    asking, under_way = selected & enabled, (sent - landed)[:2]
    writes, reads = writing & (byte == _GO), ~writing & answered
    # A Wishbone master that goes on asking after an error is let go with a plain answer.
    refused, is_mapped = Signal(), byte.matches(_GO, _COUNT, _HEAD)
    m.d.sck += refused.eq(error)
    is_let_go = refused & ~error & ~is_mapped & (bus is WISHBONE)
    h.always(asking, (error == ~is_mapped) | is_let_go, when=answered)
    # None is done twice, or unasked.
    h.always(asking, writes, ~issued, when=posted)
    h.always(under_way == 1, bridge.w_data == word, when=landing)
    h.always(bridge.regs.head.r_stb == reads & (byte == _HEAD))
    # None is lost, and none is overtaken.
    h.always(issued == writes, under_way == 0, when=answered)
    h.always(r_data == landed, when=reads & (byte == _COUNT))
    h.always(h.count(under_way.any(), landing, 31, "link") < REST_CLOCKS + 4)
    h.cover(reads & (byte == _COUNT) & (r_data == 1))


def apb_does_each_access_once(h: Harness) -> None:
    _each_access_is_done_once(h, APB)


def wishbone_does_each_access_once(h: Harness) -> None:
    _each_access_is_done_once(h, WISHBONE)


def axi4lite_does_each_access_once(h: Harness) -> None:
    """A master offers reads, addresses and data in any order, and takes its answers at any time."""
    h.free_clocks = True
    m, bridge = h.m, ParallelBridge(_REGISTERS, AXI4_LITE, on_sck=("head",))
    sent, landed, word, issued = Signal(2), Signal(2), Signal(WORD_BITS), Signal()

    def offer(ready: Value, *widths: int) -> list[Signal]:
        """A channel's valid and its payload, which hold still until they are taken."""
        valid, *payload = own = [Signal(width) for width in (1, *widths)]
        with m.If(~valid | ready):
            m.d.sck += [each.eq(h.free(len(each))) for each in own]
        return [valid, *payload]

    aw, to = offer(bridge.s_axi_awready, ADDRESS_BITS)
    w, value = offer(bridge.s_axi_wready, WORD_BITS)
    ar, source = offer(bridge.s_axi_arready, ADDRESS_BITS)
    b_ready, r_ready = Signal(), Signal()
    m.d.sck += [b_ready.eq(h.free()), r_ready.eq(h.free())]
    pins = {"awvalid": aw, "awaddr": to, "wvalid": w, "wdata": value, "wstrb": 0b1111}
    pins |= {"arvalid": ar, "araddr": source, "bready": b_ready, "rready": r_ready}
    h.add(bridge, **{f"s_axi_{pin}": each for pin, each in pins.items()}, regs__count__value=landed)
    posted, landing, under_way = bridge.posted.go, bridge.regs.go.w_stb, (sent - landed)[:2]
    wrote, read = bridge.s_axi_awready, bridge.s_axi_arready
    to, source = (each & -WORD_BYTES for each in (to, source))

    # What each answer must be, and whether it is still owed.
    b_owed, r_owed, b_fault, r_fault, counts, count = (*(Signal() for _ in range(5)), Signal(2))
    m.d.link += landed.eq(landed + landing)
    m.d.sck += [b_owed.eq(wrote | (b_owed & ~b_ready)), r_owed.eq(read | (r_owed & ~r_ready))]
    with m.If(posted):
        m.d.sck += [sent.eq(sent + 1), word.eq(value), issued.eq(1)]
    with m.If(wrote):
        m.d.sck += [issued.eq(0), b_fault.eq(~to.matches(_GO, _COUNT, _HEAD))]
    with m.If(read):
        m.d.sck += r_fault.eq(~source.matches(_GO, _COUNT, _HEAD))
        m.d.sck += [counts.eq(source == _COUNT), count.eq(landed)]

    h.always(aw, w, to == _GO, ~issued, when=posted)
    h.always(under_way == 1, bridge.w_data == word, when=landing)
    h.always(bridge.regs.head.r_stb == read & (source == _HEAD), bridge.s_axi_wready == wrote)
    h.always(aw, w, ~b_owed, issued == (to == _GO), under_way == 0, when=wrote)
    h.always(ar, ~r_owed, when=read)
    h.always(bridge.s_axi_bvalid == b_owed, bridge.s_axi_rvalid == r_owed)
    h.always(bridge.s_axi_bresp == 2 * b_fault, when=b_owed)
    h.always(
        bridge.s_axi_rresp == 2 * r_fault, ~counts | (bridge.s_axi_rdata == count), when=r_owed
    )
    h.always(h.count(under_way.any(), landing, 31, "link") < REST_CLOCKS + 4)
    h.cover(r_owed & counts & (bridge.s_axi_rdata == 1))


PROPERTIES = (
    apb_does_each_access_once,
    wishbone_does_each_access_once,
    axi4lite_does_each_access_once,
)
