"""APB and Wishbone through the bridge, with both clocks free."""

from amaranth import Cat, Signal

from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.common.parallel_bridge import REST_CLOCKS, ParallelBridge
from auricle.spec.buses import ADDRESS_BITS, APB, WISHBONE, WORD_BYTES, Bus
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
    driven = (selected, enabled, writing, byte, Cat(value, h.free(WORD_BITS)))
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
    h.always(asking, error == ~byte.matches(_GO, _COUNT, _HEAD), when=answered)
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


PROPERTIES = (apb_does_each_access_once, wishbone_does_each_access_once)
