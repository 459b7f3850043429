"""Summing the BCG's quiet windows, and judging whether the sum holds a heartbeat."""

from enum import Enum

from amaranth import Module, Mux, ResetInserter, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import Comparand, MagnitudeSum, add_or_subtract
from auricle.hdl.ptt_processor.accumulator import BcgAccumulator
from auricle.hdl.ptt_processor.streams import BEATS, FILTERED, SUMS
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec

_RING = 128
_PAST_WINDOW = spec.WINDOW_WORDS + 1
_ACTIVITY_BITS = (spec.WINDOW_WORDS << ptt.FILTERED_BITS >> spec.ACTIVITY_SHIFT).bit_length()
_CHANCE_BITS = _ACTIVITY_BITS + 5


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
    slope
        With each sum but the first, its step from the one before.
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
                "slope": Out(signed(ptt.SUM_BITS + 1)),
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

        # Wait for a window to end. `age` counts from R, and stops just past the window.
        newest, window_end = Signal(range(_RING)), Signal(range(_RING))
        age = Signal(range(_PAST_WINDOW + 1), init=_PAST_WINDOW)
        m.d.comb += [
            write.en.eq(self.i.valid),
            write.addr.eq(newest),
            write.data.eq(self.i.payload),
        ]
        with m.If(self.beats.valid & ~self.beats.payload.late):
            m.d.sync += age.eq(self.beats.payload.age)
        with m.Elif(self.i.valid & (age != _PAST_WINDOW)):
            m.d.sync += age.eq(age + 1)
        with m.If(self.i.valid):
            m.d.sync += newest.eq(newest + 1)

        # Read it, a word every other clock. `offset` counts up to 0, the window's last word.
        job, offset, fetched = Signal(Job), Signal(range(_RING), reset_less=True), Signal()
        waiting, closing = Signal(), Signal()
        reading, read_out = (job == Job.MEASURE) | (job == Job.ADD), offset == 1
        m.d.comb += [
            read.en.eq(reading & ~read_out & ~fetched & ~self.i.valid),
            read.addr.eq(window_end + offset),
            sums.i.valid.eq(fetched & (job == Job.ADD)),
            sums.i.payload.eq(read.data),
        ]
        m.d.sync += fetched.eq(read.en)
        with m.If(~reading & (waiting | (job == Job.OPEN))):
            m.d.sync += offset.eq(1 - spec.WINDOW_WORDS)
        with m.Elif(read.en):
            m.d.sync += offset.eq(offset + 1)

        # Activity is the sum of the steps' sizes. One measure serves a window and the sum.
        value, previous = Signal(signed(ptt.SUM_BITS)), Signal(signed(ptt.SUM_BITS))
        begun = Signal()
        steps = MagnitudeSum(ptt.SUM_BITS + spec.WINDOW_WORDS.bit_length(), name="steps")
        m.d.comb += [
            value.eq(Mux(sums.o.valid, sums.o.payload.value, read.data)),
            self.slope.eq(value - previous),
        ]
        with m.If(job == Job.IDLE):
            # Not in every idle clock, so that a chip can gate this one's.
            with m.If(begun | waiting | closing):
                m.d.sync += [begun.eq(0), steps.clear()]
        with m.Elif(sums.o.valid | (fetched & (job == Job.MEASURE))):
            m.d.sync += [begun.eq(1), previous.eq(value)]
            with m.If(begun):
                m.d.sync += steps.add(self.slope)
        sum_activity = steps.value[spec.ACTIVITY_SHIFT :]
        activity = sum_activity[:_ACTIVITY_BITS]

        # The rules. `chance` is about twice the activity that noise would give the sum.
        usual, seen = Signal(_ACTIVITY_BITS), Signal(range(spec.LEARNING_WINDOWS + 1))
        chance = Signal(_CHANCE_BITS, reset_less=True)
        learning = seen != spec.LEARNING_WINDOWS
        # A far quieter window shows that those before it were motion.
        relearn = (seen == 0) | (learning & (Comparand(activity) << 2 < usual))
        moving = ~relearn & (Comparand(activity) > usual << 2)
        keep = relearn | (~moving & (self.summed != ptt.MAX_BEATS))
        m.d.comb += self.coherent.eq(sums.filled & (Comparand(sum_activity) > chance))

        with m.Switch(job):
            with m.Case(Job.IDLE):
                with m.If(waiting):
                    m.d.sync += [job.eq(Job.MEASURE), waiting.eq(0)]
                with m.Elif(closing):
                    m.d.comb += [self.clearing.eq(1), sums.scan.eq(sums.filled)]
                    m.d.sync += [job.eq(Mux(sums.filled, Job.SCAN, Job.REPORT)), closing.eq(0)]
            with m.Case(Job.MEASURE), m.If(read_out):
                m.d.sync += job.eq(Job.JUDGE)
            with m.Case(Job.JUDGE):
                m.d.comb += forget.eq(relearn)
                m.d.sync += [
                    seen.eq(seen + learning),
                    usual.eq(Mux(relearn, activity, _follow(usual, activity))),
                    self.motion.eq(self.motion | moving | (relearn & sums.filled)),
                    job.eq(Mux(keep, Job.OPEN, Job.IDLE)),
                ]
            with m.Case(Job.OPEN):
                m.d.comb += sums.open.eq(1)
                m.d.sync += [self.summed.eq(self.summed + 1), job.eq(Job.ADD)]
            with m.Case(Job.ADD), m.If(read_out):
                share = _over_root(activity, self.summed)
                m.d.sync += [chance.eq(chance + share), job.eq(Job.IDLE)]
            with m.Case(Job.SCAN), m.If(sums.o.valid & sums.o.payload.last):
                m.d.sync += job.eq(Job.REPORT)
            with m.Case(Job.REPORT):
                m.d.comb += [self.reporting.eq(1), forget.eq(1)]
                m.d.sync += [job.eq(Job.IDLE), self.motion.eq(0)]
        with m.If(forget):
            m.d.sync += [self.summed.eq(0), chance.eq(0)]

        # These come last, so that a request is not lost in the clock that takes up the one before.
        with m.If(self.i.valid & (age == spec.WINDOW_WORDS)):
            m.d.sync += [waiting.eq(1), window_end.eq(newest)]
        with m.If(self.close):
            m.d.sync += closing.eq(1)
        return m


def _follow(usual: Value, activity: Value) -> Value:
    """``usual``, a sixteenth nearer to ``activity``. It rises by 1 more, so that it can leave 0."""
    higher = Comparand(activity) > usual
    return add_or_subtract(usual, usual >> spec.USUAL_SHIFT, subtract=~higher, one_more=higher)


def _over_root(activity: Value, count: Value) -> Value:
    """``activity`` over the root of ``count``, with the root rounded down to a power of two."""
    share = activity
    for shift in range(1, (len(count) + 1) // 2):
        share = Mux(Comparand(count) >= 4**shift, activity >> shift, share)
    return share
