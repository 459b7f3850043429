"""Summing the BCG's quiet windows, and judging whether the sum holds a heartbeat."""

from enum import Enum

from amaranth import Cat, Module, Mux, ResetInserter, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import add, exceeds
from auricle.hdl.ptt_processor.accumulator import BcgAccumulator
from auricle.hdl.ptt_processor.streams import BEATS, FILTERED, SUMS
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec

_RING = 128
_LEVEL_BITS = (spec.WINDOW_WORDS << ptt.FILTERED_BITS >> spec.ACTIVITY_SHIFT).bit_length()


class Job(Enum):
    IDLE = 0
    MEASURE = 1
    JUDGE = 2
    OPEN = 3
    ADD = 4
    SCAN = 5
    REPORT = 6


class Screen(wiring.Component):
    """A beat is known only late, so the BCG waits in a ring, and each window is read from it twice.

    The first reading measures its activity; the second adds it to the sum. Both take 11 samples'
    time in all, and windows end at least 20 apart.

    Members
    -------
    beats
        Each before its own sample's BCG. A late one gets no window.
    close
        A measurement ends. Any window that has ended is added first.
    clearing, o, reporting
        A strobe, then the sums if there are any, then a strobe.
    summed, motion, coherent
        Of that measurement, valid with ``reporting``.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "i": In(FILTERED),
                "beats": In(BEATS),
                "close": In(1),
                "o": Out(SUMS),
                "summed": Out(ptt.BEAT_COUNT_BITS),
                **{name: Out(1) for name in ("clearing", "reporting", "motion", "coherent")},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        forget = Signal()
        m.submodules.accumulator = sums = ResetInserter(forget)(BcgAccumulator(spec.PARAMS))
        m.submodules.ring = ring = Memory(shape=signed(ptt.FILTERED_BITS), depth=_RING, init=[])
        write, read = ring.write_port(), ring.read_port()
        wiring.connect(m, sums.o, wiring.flipped(self.o))

        # Wait for a window to end.
        newest, last = Signal(range(_RING)), Signal(range(_RING))
        age = Signal(range(spec.WINDOW_WORDS + 2), init=spec.WINDOW_WORDS + 1)
        waiting, closing = Signal(), Signal()
        m.d.comb += [
            write.en.eq(self.i.valid),
            write.addr.eq(newest),
            write.data.eq(self.i.payload),
        ]
        with m.If(self.beats.valid & ~self.beats.payload.late):
            m.d.sync += age.eq(self.beats.payload.age)
        with m.Elif(self.i.valid & (age != spec.WINDOW_WORDS + 1)):
            m.d.sync += age.eq(age + 1)
        with m.If(self.i.valid):
            m.d.sync += newest.eq(newest + 1)

        # Read it, a word every other clock.
        job, lag, fetched = Signal(Job), Signal(range(_RING), reset_less=True), Signal()
        reading, read_out = (job == Job.MEASURE) | (job == Job.ADD), lag == 1
        m.d.comb += [
            read.en.eq(reading & ~read_out & ~fetched & ~self.i.valid),
            read.addr.eq(last + lag),
            sums.i.valid.eq(fetched & (job == Job.ADD)),
            sums.i.payload.eq(read.data),
        ]
        m.d.sync += fetched.eq(read.en)
        with m.If(~reading):
            m.d.sync += lag.eq(1 - spec.WINDOW_WORDS)
        with m.Elif(read.en):
            m.d.sync += lag.eq(lag + 1)

        # One measure of activity serves a window and the sum.
        value, previous = Signal(signed(ptt.SUM_BITS)), Signal(signed(ptt.SUM_BITS))
        change, begun = Signal(signed(ptt.SUM_BITS + 1)), Signal()
        activity = Signal(ptt.SUM_BITS + spec.WINDOW_WORDS.bit_length(), reset_less=True)
        m.d.comb += [
            value.eq(Mux(sums.o.valid, sums.o.payload.value, read.data)),
            change.eq(value - previous),
        ]
        with m.If(job == Job.IDLE):
            m.d.sync += [begun.eq(0), activity.eq(0)]
        with m.Elif(sums.o.valid | (fetched & (job == Job.MEASURE))):
            m.d.sync += [begun.eq(1), previous.eq(value)]
            with m.If(begun):
                size = change[:-1] ^ change[-1].replicate(ptt.SUM_BITS)
                m.d.sync += activity.eq(add(activity, size, change[-1]))
        whole_level = activity[spec.ACTIVITY_SHIFT :]
        level = whole_level[:_LEVEL_BITS]

        # These two are kept inverted, for the comparisons.
        not_usual, seen = Signal(_LEVEL_BITS), Signal(range(spec.LEARNING_WINDOWS + 1))
        not_chance = Signal(_LEVEL_BITS + 5, reset_less=True)
        learning = seen != spec.LEARNING_WINDOWS
        relearn = (seen == 0) | (learning & ~exceeds(level << 2, not_usual, or_equal=True))
        m.d.comb += self.coherent.eq(sums.filled & exceeds(whole_level, not_chance))
        with m.Switch(job):
            with m.Case(Job.IDLE):
                with m.If(waiting):
                    m.d.sync += [job.eq(Job.MEASURE), waiting.eq(0)]
                with m.Elif(closing):
                    m.d.comb += [self.clearing.eq(1), sums.scan.eq(sums.filled)]
                    m.d.sync += [job.eq(Mux(sums.filled, Job.SCAN, Job.REPORT)), closing.eq(0)]
            with m.Case(Job.MEASURE, Job.ADD), m.If(read_out):
                m.d.sync += job.eq(Mux(job == Job.ADD, Job.IDLE, Job.JUDGE))
            with m.Case(Job.JUDGE):
                moving = ~relearn & exceeds(level, Cat(1, 1, not_usual))
                larger = exceeds(level, not_usual)
                not_step = Cat(not_usual[spec.USUAL_SHIFT :], *[1] * spec.USUAL_SHIFT)
                m.d.comb += forget.eq(relearn)
                m.d.sync += [
                    seen.eq(seen + learning),
                    not_usual.eq(
                        Mux(relearn, ~level, not_usual + Mux(larger, not_step, ~not_step))
                    ),
                    self.motion.eq(self.motion | moving | (relearn & sums.filled)),
                    job.eq(Mux(moving | (self.summed.all() & ~relearn), Job.IDLE, Job.OPEN)),
                ]
                m.d.sync += self.summed.eq(
                    Mux(relearn, 1, self.summed + (~moving & ~self.summed.all()))
                )
            with m.Case(Job.OPEN):
                n = self.summed
                share = Mux(
                    n[6], level[3:], Mux(n[4:].any(), level[2:], Mux(n[2:].any(), level[1:], level))
                )
                not_share = Cat(~share, *[1] * (len(not_chance) - len(share)))
                m.d.comb += sums.open.eq(1)
                m.d.sync += [not_chance.eq(add(not_chance, not_share, 1)), job.eq(Job.ADD)]
            with m.Case(Job.SCAN), m.If(sums.o.valid & sums.o.payload.last):
                m.d.sync += job.eq(Job.REPORT)
            with m.Case(Job.REPORT):
                m.d.comb += [self.reporting.eq(1), forget.eq(1)]
                m.d.sync += [job.eq(Job.IDLE), self.summed.eq(0), self.motion.eq(0)]
        with m.If(forget):
            m.d.sync += not_chance.eq(-1)
        with m.If(self.i.valid & (age == spec.WINDOW_WORDS)):
            m.d.sync += [waiting.eq(1), last.eq(newest)]
        with m.If(self.close):
            m.d.sync += closing.eq(1)
        return m
