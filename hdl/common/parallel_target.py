"""A parallel bus: each access becomes a fixed series of steps in the bus's own clock."""

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import enum, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.axi_lite import AxiLite
from auricle.hdl.common.pins import bus_signals, forward
from auricle.spec import buses
from auricle.spec.buses import BYTE_BITS, Bus
from auricle.spec.registers import WORD_BITS

NUMBER_BITS = buses.ADDRESS_BITS - BYTE_BITS
LANES = WORD_BITS // 8


def store(m: Module, domain: str, value: Value, word: Value, lanes: Value) -> None:
    """A register takes the bytes of ``word`` whose lanes are on, and keeps its others."""
    bits = Value.cast(value)
    for low in range(0, len(bits), 8):
        with m.If(lanes[low // 8]):
            m.d[domain] += bits[low : low + 8].eq(word[low : low + 8])


class Step(enum.Enum):
    IDLE = 0
    SETTLE = 1
    """The address is decoded, and what the last access changed passes the synchronisers."""
    ISSUE = 2
    COLLECT = 3
    ANSWER = 4
    RELEASE = 5
    """After an error on Wishbone, a master that has not heard it gets a plain answer."""


class ParallelTarget(wiring.Component):
    """The target of APB, classic Wishbone or AXI4-Lite, in domain ``sck``.

    An access has four wait states, and more while ``busy``. A Wishbone master may give one up. A
    write that has been issued by then still lands, once, and a read removes nothing.

    Members
    -------
    address, writing, w_data, lanes
        The number of the word and what is asked of it, held from before ``issue`` to the end.
        A byte of ``w_data`` is 0 unless its lane is on, and a write with no lane is not issued.
    mapped
        Whether ``address`` has a register. If not, or if it points inside a word and not at the
        first lane that is on, the answer is an error and there is no strobe.
    issue
        A strobe, on which a write takes effect.
    busy, r_data
        ``r_data`` is sampled on the first clock after ``issue`` on which ``busy`` is low.
    r_stb
        High as the master takes the data of a read.
    """

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        super().__init__(
            {
                **bus_signals(bus),
                "address": Out(NUMBER_BITS),
                "writing": Out(1),
                "w_data": Out(WORD_BITS),
                "lanes": Out(LANES),
                "mapped": In(1),
                "issue": Out(1),
                "busy": In(1),
                "r_data": In(WORD_BITS),
                "r_stb": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        pins, bus = self, self._bus
        if bus is buses.AXI4_LITE:
            m.submodules.axi = pins = AxiLite()
            forward(m, self, pins, bus.signals)
            bus = buses.APB
        select, enable, write, byte, w_data, lanes, r_data, done, error = (
            getattr(pins, pin) for pin in bus.signals
        )
        step = Signal(Step)
        aligned, given_up = Signal(name="aligned"), Signal(name="given_up")
        asked, offset = select & enable, byte[:BYTE_BITS]
        wanted, good = asked & ~given_up, self.mapped & aligned
        answering = (step == Step.ANSWER) & wanted
        is_aligned = (offset == 0) | (lanes.bit_select(offset, 1) & ~lanes[0])
        is_same = (byte[BYTE_BITS:] == self.address) & (write == self.writing)
        m.d.comb += [
            self.issue.eq(
                (step == Step.ISSUE) & wanted & good & (~self.writing | self.lanes.any())
            ),
            self.r_stb.eq(answering & good & ~self.writing),
            # APB raises both signals for an error, and Wishbone only the one.
            done.eq(answering & (good | (bus is buses.APB))),
            error.eq(answering & ~good),
        ]

        m.d.sck += given_up.eq((step != Step.IDLE) & ~wanted)
        with m.Switch(step):
            with m.Case(Step.IDLE), m.If(asked):
                m.d.sck += [
                    step.eq(Step.SETTLE),
                    self.address.eq(byte[BYTE_BITS:]),
                    aligned.eq(is_aligned),
                    self.writing.eq(write),
                    self.lanes.eq(lanes),
                    self.w_data.eq(w_data & Cat(lane.replicate(8) for lane in lanes)),
                ]
            with m.Case(Step.SETTLE):
                m.d.sck += step.eq(Step.ISSUE)
            with m.Case(Step.ISSUE):
                m.d.sck += step.eq(Step.COLLECT)
            with m.Case(Step.COLLECT), m.If(~self.busy):
                m.d.sck += step.eq(Step.ANSWER)
                with m.If(good & ~self.writing):
                    m.d.sck += r_data[:WORD_BITS].eq(self.r_data)
            with m.Default():
                m.d.sck += [step.eq(Step.IDLE), r_data[:WORD_BITS].eq(0)]
                if bus is buses.WISHBONE:
                    with m.If(error):
                        m.d.sck += step.eq(Step.RELEASE)
                    with m.If((step == Step.RELEASE) & wanted & is_same & (is_aligned == aligned)):
                        m.d.comb += done.eq(1)
        return m
