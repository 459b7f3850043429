"""APB and Wishbone: each access becomes a fixed series of steps in the bus's own clock."""

from amaranth import Module, Signal
from amaranth.lib import enum, wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import exact_log2

from auricle.hdl.common.pins import bus_signals
from auricle.spec import buses
from auricle.spec.buses import Bus
from auricle.spec.registers import WORD_BITS

_BYTE_BITS = exact_log2(buses.WORD_BYTES)
NUMBER_BITS = buses.ADDRESS_BITS - _BYTE_BITS


class Step(enum.Enum):
    IDLE = 0
    SETTLE = 1
    """The address is decoded, and what the last access changed passes the synchronisers."""
    ISSUE = 2
    COLLECT = 3
    ANSWER = 4


class ParallelTarget(wiring.Component):
    """An APB completer or a classic Wishbone slave, in domain ``sck``.

    An access has four wait states, and more while ``busy``. A Wishbone master may give one up. A
    write that has been issued by then still lands, once, and a read removes nothing.

    Members
    -------
    address, writing, w_data
        The number of the word and what is asked of it, held from before ``issue`` to the end.
    mapped
        Whether ``address`` has a register. If not, or off a word's boundary, the answer is an error
        and there is no strobe.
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
                "mapped": In(1),
                "issue": Out(1),
                "busy": In(1),
                "r_data": In(WORD_BITS),
                "r_stb": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        select, enable, write, byte, w_data, r_data, done, error = (
            getattr(self, pin) for pin in self._bus.signals
        )
        step = Signal(Step)
        aligned, given_up = Signal(name="aligned"), Signal(name="given_up")
        asked = select & enable
        wanted, good = asked & ~given_up, self.mapped & aligned
        answering = (step == Step.ANSWER) & wanted
        m.d.comb += [
            self.issue.eq((step == Step.ISSUE) & wanted & good),
            self.r_stb.eq(answering & good & ~self.writing),
            # APB raises both signals for an error, and Wishbone only the one.
            done.eq(answering & (good | (self._bus is buses.APB))),
            error.eq(answering & ~good),
        ]

        m.d.sck += given_up.eq((step != Step.IDLE) & ~wanted)
        with m.Switch(step):
            with m.Case(Step.IDLE), m.If(asked):
                m.d.sck += [
                    step.eq(Step.SETTLE),
                    self.address.eq(byte[_BYTE_BITS:]),
                    aligned.eq(byte[:_BYTE_BITS] == 0),
                    self.writing.eq(write),
                    self.w_data.eq(w_data),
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
        return m
