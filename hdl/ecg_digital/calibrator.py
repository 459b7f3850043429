"""Finding the polarity and V_DC, and keeping them."""

from enum import Enum

from amaranth import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.register_port import struct_of
from auricle.hdl.ecg_digital.streams import EVIDENCE
from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import Mode
from auricle.spec.ecg_digital.config import HALF_RUNGS

SETTINGS = struct_of(ecg.REGISTERS, ("mode", "polarity", "known_peak"))
FLAGS = ("surveying", "locked", "irregular", "no_beat", "reverse")
_MIDDLE = 1 << (ecg.LEVEL_BITS - 1)


class Stage(Enum):
    FRESH = 0
    CLIMB = 1
    RUN = 2
    BISECT = 4
    CHECK = 5


class Calibrator(wiring.Component):
    """Takes one decision at each ``tick``, from the epoch that it ends. The first only begins.

    Members
    -------
    pulsed, rested
        The debounced pulse was high, and was low, at some time after the epoch's load.
    evidence, run
        From :class:`Rhythm`.
    fault
        The load failed, so the epoch says nothing: begin again.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "settings": In(SETTINGS),
                **{name: In(1) for name in ("tick", "pulsed", "rested", "fault")},
                "evidence": In(EVIDENCE),
                "run": In(range(ecg.MAX_RUN + 1)),
                "level": Out(ecg.LEVEL_BITS),
                "peak": Out(ecg.LEVEL_BITS),
                **{name: Out(1) for name in FLAGS},
            }
        )
        self._stage = Signal(Stage, name="stage")
        self._on_trial = Signal(ecg.LEVEL_BITS, name="on_trial")
        self._home = Signal(ecg.LEVEL_BITS, name="home")
        self._doubt = Signal(range(ecg.DOUBT_EPOCHS), name="doubt")
        self._unsteady = Signal(name="unsteady")
        # Every move of the level, outside a bisection, goes through one saturating adder.
        self._base = Signal(ecg.LEVEL_BITS, name="base")
        self._step = Signal(range(-HALF_RUNGS, ecg.STRIDE + 1), name="step")
        self._moved = Signal(ecg.LEVEL_BITS, name="moved")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        stage = self._stage
        total = Signal(signed(ecg.LEVEL_BITS + 2))
        m.d.comb += [
            self._base.eq(self.level),
            total.eq(self._base + self._step),
            self._moved.eq(Mux(total < 0, 0, Mux(total > ecg.TOP_LEVEL, ecg.TOP_LEVEL, total))),
            self.surveying.eq((stage == Stage.BISECT) | (stage == Stage.CHECK)),
            self.irregular.eq(self._unsteady & ~self.no_beat),
        ]
        drifted = Signal()
        away = self.level - self._home
        m.d.comb += drifted.eq((away >= ecg.DRIFT_RUNGS) | (away <= -ecg.DRIFT_RUNGS))
        adaptive = self.settings.mode == Mode.ADAPTIVE
        with m.If(self.tick):
            with m.If((stage == Stage.FRESH) | self.fault | (~self.surveying & adaptive & drifted)):
                self._begin(m)
            with m.Elif(self.surveying):
                self._survey(m)
            with m.Else():
                self._follow(m)
        return m

    def _begin(self, m: Module) -> None:
        m.d.sync += [
            self.reverse.eq(self.settings.polarity >= ecg.Polarity.REVERSED),
            *(each.eq(0) for each in (self.locked, self.no_beat, self._unsteady, self._doubt)),
        ]
        mode, searching = self.settings.mode, self.settings.polarity == ecg.Polarity.SEARCH
        with m.If((mode == Mode.ADAPTIVE) | ((mode == Mode.PUBLISHED) & searching)):
            self._bisect(m)
        with m.Else():
            self._set_out(m, self.settings.known_peak)

    def _bisect(self, m: Module) -> None:
        m.d.sync += [
            self._stage.eq(Stage.BISECT),
            self.level.eq(_MIDDLE),
            self._on_trial.eq(_MIDDLE),
        ]

    def _set_out(self, m: Module, peak: Value) -> None:
        """From half the peak, or in ``published`` from the lowest rung."""
        m.d.comb += [self._base.eq(peak), self._step.eq(-HALF_RUNGS)]
        m.d.sync += [
            self._stage.eq(Stage.RUN),
            self.peak.eq(peak),
            self.level.eq(self._moved),
            self._home.eq(self._moved),
        ]
        with m.If(self.settings.mode == Mode.PUBLISHED):
            m.d.sync += [self._stage.eq(Stage.CLIMB), self.level.eq(0)]

    def _survey(self, m: Module) -> None:
        searching = self.settings.polarity == ecg.Polarity.SEARCH
        kept = Signal.like(self.level)
        m.d.comb += kept.eq(Mux(self.pulsed, self.level, self.level & ~self._on_trial))
        # If the ECG began after the upright trials, the reversed ones won unfairly: so check.
        with m.If(self._stage == Stage.CHECK):
            with m.If(self.pulsed):
                self._bisect(m)
            with m.Else():
                m.d.sync += self.reverse.eq(1)
                self._set_out(m, self.level)
        with m.Elif(~self._on_trial[0]):
            following = self._on_trial >> 1
            m.d.sync += [self.level.eq(kept | following), self._on_trial.eq(following)]
        with m.Elif(~searching):
            self._set_out(m, kept)
        with m.Elif(~self.reverse):
            m.d.sync += [self.peak.eq(kept), self.reverse.eq(1)]
            self._bisect(m)
        with m.Elif(kept > self.peak):
            m.d.sync += [self._stage.eq(Stage.CHECK), self.level.eq(kept), self.reverse.eq(0)]
        with m.Else():
            m.d.sync += self.reverse.eq(0)
            self._set_out(m, self.peak)

    def _follow(self, m: Module) -> None:
        seen, step = self.evidence, self._step
        locking = ~self.locked & (self.run >= ecg.LOCK_RUN)
        doubtful = (self.run < ecg.HOLD_RUN) | ~seen.beat
        timed_out = doubtful & (self._doubt == ecg.DOUBT_EPOCHS - 1)
        m.d.sync += [
            self.no_beat.eq(~seen.beat),
            self._doubt.eq(Mux(doubtful & ~timed_out, self._doubt + 1, 0)),
            self.level.eq(self._moved),
        ]
        with m.If(timed_out):
            m.d.sync += [self.locked.eq(0), self._unsteady.eq(1)]
        with m.Elif(locking):
            m.d.sync += [self.locked.eq(1), self._unsteady.eq(0), self._home.eq(self.level)]

        too_many = seen.extra | seen.early
        too_low = too_many | ~self.rested
        with m.If(self.settings.mode == Mode.ADAPTIVE):
            with m.If(too_many):
                m.d.comb += step.eq(Mux((seen.wide | seen.extra) & ~seen.late, 1, 0))
            with m.Elif(~seen.beat):
                m.d.comb += step.eq(Mux(self.rested, -ecg.STRIDE, ecg.STRIDE))
            with m.Elif(seen.late | ~seen.wide):
                m.d.comb += step.eq(-1)
        with m.Elif(self._stage == Stage.CLIMB):
            with m.If(locking | too_low | (timed_out & seen.beat)):
                m.d.comb += step.eq(ecg.STRIDE)
            with m.Elif(~seen.beat):
                m.d.sync += self._stage.eq(Stage.FRESH)
            with m.If(locking):
                m.d.sync += self._stage.eq(Stage.RUN)
        with m.Elif(timed_out & (self.settings.mode != Mode.MANUAL)):
            m.d.comb += step.eq(Mux(too_low, ecg.STRIDE, -ecg.STRIDE))
