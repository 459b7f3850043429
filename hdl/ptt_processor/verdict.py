"""Whether a measurement's beats are a heart's, and whether their rate can be believed."""

from amaranth import Cat, Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import Comparand
from auricle.hdl.ptt_processor.distance import further_apart
from auricle.hdl.ptt_processor.streams import EVIDENCE, RULINGS
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec

_MOST_PEAKS = ptt.MAX_SAMPLES // spec.HOLD_SAMPLES + 1


class Verdict(wiring.Component):
    """Keeps three counts of the decider's rulings: doubts, votes for a heart, and uneven beats.

    Members
    -------
    found_late
        The search back found a beat. It comes before a ruling, whose haze is already there.
    spiked
        With a ruling: there has been a pacing spike since the last beat.
    close
        A measurement of ``samples`` pairs and ``beats`` beats ends. It comes with neither.
    confident, noise, irregular
        Valid with ``close``.
    evidence
        A strobe as each doubt, vote or beat is counted.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "i": In(RULINGS),
                "found_late": In(1),
                "spiked": In(1),
                "evidence": Out(EVIDENCE),
                "close": In(1),
                "samples": In(ptt.SAMPLE_NUMBER_BITS),
                "beats": In(ptt.BEAT_COUNT_BITS),
                **{name: Out(1) for name in ("confident", "noise", "irregular")},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        peak = self.i.payload
        beat, blunt, gap = peak.beat, peak.blunt, Comparand(peak.gap)
        clean, hazy, murky = peak.haze.clean, peak.haze.hazy, peak.haze.murky

        # What the last beat was like. `seen` gains a bit at each of the first two.
        interval = Signal(range((spec.MAX_INTERVAL >> spec.COARSE_SHIFT) + 1))
        seen, last_interval, uneven = Signal(2), Signal.like(interval), Signal()
        last_blunt, last_hazy, last_down, last_by_swing = (Signal() for _ in range(4))
        last_uneven, last_spiked = Signal(), Signal()
        quarter = last_interval[spec.UNEVEN_SHIFT :]
        m.d.comb += [
            interval.eq(Mux(gap > spec.MAX_INTERVAL, -1, peak.gap >> spec.COARSE_SHIFT)),
            uneven.eq(
                beat & seen[1] & further_apart(Comparand(interval), last_interval, than=quarter)
            ),
        ]
        with m.If(self.i.valid & beat):
            m.d.sync += [
                seen.eq(Cat(1, seen)),
                last_interval.eq(interval),
                last_blunt.eq(blunt),
                last_hazy.eq(hazy),
                last_down.eq(peak.swings_down),
                last_by_swing.eq(peak.by_swing),
                last_uneven.eq(uneven),
                last_spiked.eq(self.spiked),
            ]

        # The grounds for doubt. A rate that is too fast counts twice.
        missed = ~beat & peak.sizeable & ~hazy & ~blunt
        silence = seen[0] & (gap >= spec.SILENCE_SAMPLES)
        too_fast = beat & (gap < spec.FASTEST_SAMPLES)
        odd = Mux(uneven, last_uneven | ~blunt, blunt != last_blunt)
        too_close = beat & (gap < spec.CLOSE_SAMPLES) & odd
        paced = beat & (gap < spec.PACED_SAMPLES) & last_spiked
        like_t = peak.like_t & ~last_blunt
        buried = beat & murky & (uneven | ~blunt)
        astray = uneven & hazy & last_hazy
        reversed_ = (peak.swings_down != last_down) & ~peak.by_swing
        steps = beat & blunt & last_blunt & Mux(clean, uneven | reversed_, uneven & hazy)
        no_pause = beat & peak.early & ~blunt & ~peak.by_swing & last_by_swing & last_uneven
        doubtful = Cat(missed, silence, too_close, paced, like_t, buried, astray, steps, no_pause)

        for_heart = self.i.valid & beat & (clean | ~(murky | uneven))
        for_noise = murky & (self.found_late | (self.i.valid & uneven & ~blunt))

        # A count stops once its top bit is set, since that is more than any limit.
        allowed, tolerated = self.samples[spec.DOUBT_SHIFT :], self.beats[spec.IRREGULAR_SHIFT :]
        doubts, unevens = Signal(len(allowed) + 1), Signal(len(tolerated) + 1)
        majority = Signal(signed(_MOST_PEAKS.bit_length() + 1))
        m.d.comb += [
            self.evidence.doubt.eq(self.found_late | (self.i.valid & (doubtful.any() | too_fast))),
            self.evidence.for_heart.eq(for_heart),
            self.evidence.for_noise.eq(for_noise),
            self.evidence.sharp_beat.eq(self.i.valid & beat & ~blunt),
            self.evidence.blunt_beat.eq(self.i.valid & beat & blunt),
        ]
        with m.If(self.evidence.doubt & ~doubts[-1]):
            m.d.sync += doubts.eq(doubts + Mux(self.i.valid & too_fast, 2, 1))
        with m.If(self.i.valid & uneven & ~unevens[-1]):
            m.d.sync += unevens.eq(unevens + 1)
        with m.If(for_heart | for_noise):
            m.d.sync += majority.eq(majority + Mux(for_noise, -1, 1))
        with m.If(self.close):
            m.d.sync += [doubts.eq(0), unevens.eq(0), majority.eq(0)]

        carried = ~self.noise & (Comparand(majority[:-1]) >= spec.LEAST_MAJORITY)
        m.d.comb += [
            self.noise.eq(majority[-1]),
            self.confident.eq(carried & (Comparand(doubts) < allowed)),
            self.irregular.eq(~self.noise & (Comparand(unevens) > tolerated)),
        ]
        return m
