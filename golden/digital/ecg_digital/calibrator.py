"""The ECG controller's calibration, as procedures that each wait for one epoch after another."""

from collections.abc import Generator
from typing import NamedTuple, TypeVar

from auricle.golden.digital.ecg_digital.beats import Evidence, Settings
from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import STRIDE, Mode, Polarity
from auricle.spec.ecg_digital.config import HALF_RUNGS


class Epoch(NamedTuple):
    """``pulsed`` and ``rested`` are whether the debounced pulse was ever high, and ever low."""

    pulsed: bool
    rested: bool
    seen: Evidence
    run: int

    @property
    def too_many(self) -> bool:
        return self.seen.extra or self.seen.early

    @property
    def too_low(self) -> bool:
        return self.too_many or not self.rested


_Result = TypeVar("_Result")
_Procedure = Generator[None, Epoch, _Result]


class Calibration:
    """Its attributes are the registers of those names during the present epoch."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.level = self.peak = self._home = self._doubt = 0
        self.surveying = self.locked = self.no_beat = self.reverse = self._unsteady = False
        self.restart()

    @property
    def irregular(self) -> bool:
        return self._unsteady and not self.no_beat

    def restart(self) -> None:
        self.surveying = self.locked = self.no_beat = self._unsteady = False
        self._doubt = 0
        self.reverse = self._settings["polarity"] >= Polarity.REVERSED
        procedures = {Mode.ADAPTIVE: self._adaptive, Mode.PUBLISHED: self._start_up}
        self._procedure = procedures.get(Mode(self._settings["mode"]), self._accelerated)()
        next(self._procedure)

    def end_epoch(self, epoch: Epoch) -> None:
        try:
            self._procedure.send(epoch)
        except StopIteration:
            self.restart()

    def _adaptive(self) -> _Procedure[None]:
        """Survey, start at half the peak, and follow the evidence until it has led far away."""
        self._halve((yield from self._survey()))
        while True:
            epoch = yield
            if abs(self.level - self._home) >= ecg.DRIFT_RUNGS:
                return
            self._judge(epoch)
            seen = epoch.seen
            if epoch.too_many:
                self._move((seen.wide or seen.extra) and not seen.late)
            elif not seen.beat:
                self._move(-STRIDE if epoch.rested else STRIDE)
            elif seen.late or not seen.wide:
                self._move(-1)

    def _survey(self) -> _Procedure[int]:
        """The larger peak, with ``reverse`` left as it points."""
        self.surveying = True
        searching = self._settings["polarity"] == Polarity.SEARCH
        peak = yield from (self._both_ways() if searching else self._bisect())
        self.surveying = False
        return peak

    def _both_ways(self) -> _Procedure[int]:
        while True:
            self.peak = upright = yield from self._bisect()
            self.reverse = True
            downward = yield from self._bisect()
            self.reverse = False
            if upright >= downward:
                return upright
            self.level = downward
            if not (yield).pulsed:
                self.reverse = True
                return downward

    def _bisect(self) -> _Procedure[int]:
        passed = 0
        for bit in reversed(range(ecg.LEVEL_BITS)):
            self.level = passed + 2**bit
            if (yield).pulsed:
                passed = self.level
        return passed

    def _start_up(self) -> _Procedure[None]:
        """Climb from the lowest rung until the pulses are regular, then add a margin."""
        searching = self._settings["polarity"] == Polarity.SEARCH
        self.peak = (yield from self._survey()) if searching else self._settings["known_peak"]
        self.level = 0
        locking = False
        while not locking:
            epoch = yield
            locking, timed_out = self._judge(epoch)
            if locking or epoch.too_low or (timed_out and epoch.seen.beat):
                self._move(STRIDE)
            elif not epoch.seen.beat:
                yield  # It has passed the peak, and begins again after one more epoch.
                return
        yield from self._run_time()

    def _accelerated(self) -> _Procedure[None]:
        self._halve(self._settings["known_peak"])
        yield from self._run_time()

    def _run_time(self) -> _Procedure[None]:
        while True:
            epoch = yield
            _, timed_out = self._judge(epoch)
            if timed_out and self._settings["mode"] != Mode.MANUAL:
                self._move(STRIDE if epoch.too_low else -STRIDE)

    def _judge(self, epoch: Epoch) -> tuple[bool, bool]:
        """Update the flags. Returns whether the run earns a lock, and whether doubt ran out."""
        locking = not self.locked and epoch.run >= ecg.LOCK_RUN
        steady = epoch.seen.beat and epoch.run >= ecg.HOLD_RUN
        self._doubt = 0 if steady else self._doubt + 1
        self.no_beat = not epoch.seen.beat
        if timed_out := self._doubt == ecg.DOUBT_EPOCHS:
            self.locked, self._unsteady, self._doubt = False, True, 0
        elif locking:
            self.locked, self._unsteady, self._home = True, False, self.level
        return locking, timed_out

    def _halve(self, peak: int) -> None:
        self.peak = peak
        self.level = self._home = max(peak - HALF_RUNGS, 0)

    def _move(self, rungs: int) -> None:
        self.level = min(max(self.level + rungs, 0), ecg.TOP_LEVEL)
