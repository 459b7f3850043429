"""Which of the envelope's peaks are beats."""

from enum import Enum

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import Comparand
from auricle.hdl.ptt_processor.streams import BEATS, PEAKS, RULINGS
from auricle.spec.ptt_processor import extended as spec


class Step(Enum):
    """Each peak is followed by these steps in turn, a clock each."""

    IDLE = 0
    SEARCH_BACK = 1
    JUDGE = 2
    FADE = 3


class Decider(wiring.Component):
    """Judges each peak against a threshold between running levels of signal and noise.

    When a beat is overdue, the best peak since the last one is first tried at half the threshold.
    Both trials, and the signal level's fading in silence, take turns on the same arithmetic.
    A wide beat is too low for the threshold, so in a clean ECG it may pass by its swing instead.

    Members
    -------
    tick
        A sample has come. None may come within four clocks after a peak.
    o
        A beat found by searching back comes 2 clocks after the peak, and the peak's own after 3.
    ruling
        What was made of each peak, 2 clocks after it.
    found_late
        A strobe as the search back finds a beat, a clock before that ruling.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "tick": In(1),
                "i": In(PEAKS),
                "o": Out(BEATS),
                "ruling": Out(RULINGS),
                "found_late": Out(1),
                "signal_level": Out(spec.HEIGHT_BITS, init=spec.FIRST_LEVEL),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        step, peak = Signal(Step), self.i.payload
        with m.If(self.i.valid | (step != Step.IDLE)):
            m.d.sync += step.eq(step + 1)
        searching_back = step == Step.SEARCH_BACK
        judging = step == Step.JUDGE
        fading = step == Step.FADE

        # What has been learnt, and the best candidate since the last beat. Ages are in samples.
        signal_level = self.signal_level
        noise_level = Signal(spec.HEIGHT_BITS)
        interval = Signal(range(spec.MAX_INTERVAL + 1), init=spec.FIRST_INTERVAL)
        last_height = Signal(spec.HEIGHT_BITS)
        last_age = Signal(range(spec.MAX_AGE + 1), init=spec.MAX_AGE)
        have_best, best_height = Signal(), Signal(spec.HEIGHT_BITS)
        best_age = Signal.like(last_age)
        for age in (last_age, best_age):
            with m.If(self.tick & (age != spec.MAX_AGE)):
                m.d.sync += age.eq(age + 1)

        # The height that this step tries, or moves a level towards; and the peak's time from the
        # last beat.
        height = Comparand(Signal(spec.HEIGHT_BITS, name="height"))
        gap = Comparand(Signal.like(last_age, name="gap"))
        threshold = Signal(spec.HEIGHT_BITS + 1)
        m.d.comb += [
            height.eq(Mux(searching_back, best_height, Mux(fading, noise_level, peak.height))),
            gap.eq(last_age - peak.age),
            threshold.eq(_threshold(signal_level, noise_level)),
        ]

        # The rules.
        large_enough = Comparand(peak.height) >= spec.LEAST_HEIGHT
        refractory = gap < spec.REFRACTORY_SAMPLES
        t_wave = (gap < spec.T_WAVE_SAMPLES) & ((height << 1 < last_height) | peak.haze.murky)
        possible = large_enough & ~refractory & ~t_wave
        above_threshold = height > Mux(searching_back, threshold >> 1, threshold)
        overdue, silent, accept = Signal(), Signal(), Signal()
        with m.If(self.i.valid):
            m.d.sync += [
                overdue.eq(gap > interval + (interval >> 1)),
                # A flat line says nothing of how large the next beat will be.
                silent.eq((gap > interval << 1) & large_enough),
            ]
        on_trial = (searching_back & overdue & have_best) | (judging & possible)
        tall = on_trial & above_threshold

        # A wide beat may come as early as a late T wave. Only the beat trails a T wave of its own,
        # so such a peak is a beat if the last one like it did.
        clean, trailed, awaiting_trail = Signal(), Signal(init=1), Signal()
        swing = Comparand(peak.swing)
        swinging = possible & (swing > signal_level[spec.WIDE_SHIFT :])
        blunt = swing > peak.height[1:] + peak.height[3:]
        in_t_time = swinging & blunt & (gap < spec.LATE_T_SAMPLES)
        like_t = in_t_time & ~trailed
        # After a silence the noise level has sunk, and a signal may come back within a T wave.
        distinct = clean & ~peak.haze.murky & ~silent & (height > noise_level << 1)
        wide = judging & swinging & distinct & ~like_t
        m.d.comb += accept.eq(tall | wide)
        with m.If(judging):
            m.d.sync += awaiting_trail.eq(in_t_time)
            with m.If(awaiting_trail):
                large = swing > signal_level[spec.TRAIL_SHIFT :]
                m.d.sync += trailed.eq(~tall & large & (height >= spec.LEAST_TRAIL_HEIGHT))
            with m.If(tall):
                m.d.sync += clean.eq(peak.haze.clean)

        limited_gap = Comparand(Mux(gap > spec.MAX_INTERVAL, -1, gap)[: len(interval)])
        ruling = self.ruling.payload
        m.d.comb += [
            self.found_late.eq(accept & searching_back),
            self.ruling.valid.eq(judging),
            ruling.gap.eq(gap),
            ruling.haze.eq(peak.haze),
            ruling.swings_down.eq(peak.swings_down),
            ruling.beat.eq(accept),
            ruling.blunt.eq(blunt),
            ruling.by_swing.eq(wide & ~tall),
            ruling.sizeable.eq(height > signal_level[spec.SIZEABLE_SHIFT :]),
            ruling.early.eq(limited_gap - interval < 0),
            ruling.like_t.eq(like_t),
        ]

        # What each step learns. At most one level moves in a clock, so they share the adders.
        level, moved_level = Signal.like(signal_level), Signal.like(signal_level)
        m.d.comb += [
            level.eq(Mux(accept | fading, signal_level, noise_level)),
            moved_level.eq(_towards(level, height)),
        ]
        with m.If(accept | (fading & silent)):
            m.d.sync += signal_level.eq(moved_level)
        with m.If(accept | (searching_back & overdue)):
            m.d.sync += have_best.eq(0)
        with m.If(accept & searching_back):
            # That beat was counted as noise, as others may have been.
            m.d.sync += noise_level.eq(noise_level >> 1)
        with m.Elif(accept):
            m.d.sync += [
                silent.eq(0),
                last_height.eq(peak.height),
                interval.eq(_towards(interval, limited_gap)),
            ]
        with m.Elif(judging):
            m.d.sync += noise_level.eq(moved_level)
            with m.If(possible & (~have_best | (height > best_height))):
                m.d.sync += [have_best.eq(1), best_height.eq(peak.height), best_age.eq(peak.age)]

        m.d.sync += self.o.valid.eq(accept)
        with m.If(accept):
            m.d.sync += [
                last_age.eq(Mux(searching_back, best_age, peak.age)),
                self.o.payload.late.eq(searching_back),
            ]
        m.d.comb += self.o.payload.age.eq(last_age)
        return m


def _threshold(signal_level: Value, noise_level: Value) -> Value:
    """9/16 of the signal level and 3/4 of the noise level."""
    return (signal_level + noise_level >> 1) + (noise_level >> 2) + (signal_level >> 4)


def _towards(level: Value, target: Comparand) -> Value:
    """An eighth of the way, rounded down."""
    return level + (target - level >> spec.STEP_SHIFT)
