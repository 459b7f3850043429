"""Reading an AD8232's ECG and its two lead-off pins through an MCP3008."""

from amaranth import Array, Cat, Const, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from auricle.spec import live
from auricle.spec.live import sensors as spec

PINS = wiring.Signature({"cs_n": Out(1, init=1), "sck": Out(1), "copi": Out(1), "cipo": In(1)})
"""``cipo`` needs a pull-up."""

_BIT_CLOCKS = 8  # That is 375 kHz, which gives a weak pull-up its time.
_CHANNELS = (*spec.LEAD_OFF_CHANNELS, spec.ECG_CHANNEL)
# A conversion's slots: one deselected, five of command, one to sample, a null bit, and the code.
_REPLY_BITS = 3 + live.ECG_BITS
_SLOTS = 5 + _REPLY_BITS


class Mcp3008Reader(wiring.Component):
    """At each ``go`` it converts the three channels. ``ecg`` holds unless all went well.

    The chip ``answers`` if its output floats high during the command, and is low for the null bit.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "go": In(1),
                "pins": Out(PINS),
                **dict.fromkeys(("busy", "answers", "lead_off"), Out(1)),
                "ecg": Out(live.ECG_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        pins, cipo, reply = self.pins, Signal(), Signal(_REPLY_BITS)
        m.submodules.cipo = FFSynchronizer(pins.cipo, cipo)
        clock, slot = Signal(range(_BIT_CLOCKS)), Signal(range(_SLOTS))
        turn, missing, loose = Signal(range(len(_CHANNELS))), Signal(), Signal()
        channel = Array(Const(each, 3) for each in _CHANNELS)[turn]
        command = Cat(0, 1, 1, channel[::-1])  # Start, and single-ended.
        code, replied = reply[: live.ECG_BITS], reply[-1] & ~reply[live.ECG_BITS]

        with m.FSM() as fsm:
            with m.State("idle"):
                with m.If(self.go):
                    m.d.sync += [turn.eq(0), missing.eq(0), loose.eq(0)]
                    m.next = "converting"
            with m.State("converting"):
                m.d.sync += [
                    clock.eq(clock + 1),
                    pins.cs_n.eq(slot == 0),
                    pins.sck.eq(clock[-1] & (slot != 0)),
                    pins.copi.eq(command.bit_select(slot, 1)),
                ]
                with m.If(clock.all()):
                    m.d.sync += [reply.eq(Cat(cipo, reply)), slot.eq(slot + 1)]
                    with m.If(slot == _SLOTS - 1):
                        m.next = "converted"
            with m.State("converted"):
                m.d.sync += [slot.eq(0), turn.eq(turn + 1), pins.sck.eq(0)]
                m.d.sync += missing.eq(missing | ~replied)
                with m.If(turn == len(_CHANNELS) - 1):
                    m.next = "judging"
                with m.Else():
                    m.d.sync += loose.eq(loose | code[-1])
                    m.next = "converting"
            with m.State("judging"):
                m.d.sync += [
                    pins.cs_n.eq(1),
                    self.answers.eq(~missing),
                    self.lead_off.eq(~missing & loose),
                ]
                with m.If(~missing & ~loose):
                    m.d.sync += self.ecg.eq(code)
                m.next = "idle"
        m.d.comb += self.busy.eq(~fsm.ongoing("idle"))
        return m
