"""The PPG core's feedback, a frame at a time. Each frame depends on the last, so this is a loop."""

from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass

from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Ints
from auricle.spec.ppg_core import CODE_MAX, Mode

Settings = Mapping[str, int]


@dataclass
class _Loop:
    """One kind of slot: its codes, and how its conversions in the last frame lay."""

    lit: bool
    led: int = 0
    dre: int = 0
    drift: int = 0
    high: bool = False
    excess: int = 0
    """1 for too much light, -1 for too little, and 0 for neither or both."""
    above_centre: bool = False


class Feedback:
    """``codes`` are those for the next frame. ``settings`` map register names to values."""

    def __init__(self, settings: Settings) -> None:
        self._red, self._ir, self._dark = self._loops = _Loop(True), _Loop(True), _Loop(False)
        self._red.dre = self._ir.dre = settings["target"]
        self._settings = settings
        self._search: Generator[bool, None, None] | None = None
        self._fast = False
        self._age = 0
        self._decide(railed=False)
        self._age = 1

    @property
    def codes(self) -> ppg.Codes:
        red, ir, dark = self._loops
        return ppg.Codes(red.led, red.dre, ir.led, ir.dre, dark.dre)

    @property
    def _guarded(self) -> bool:
        return self._fast and self._age < ppg.GUARD_FRAMES

    def frame(self, adc: Sequence[int], settings: Settings) -> tuple[bool, bool]:
        """Take a frame's conversions. Returns its ``searching`` and ``too_bright``."""
        self._settings = settings
        guard = ppg.GUARD_CODES if self._guarded else 0
        lit = slice(ppg.RED_SLOT, ppg.IR_SLOT + 1)
        seen = ([adc[ppg.RED_SLOT]], [adc[ppg.IR_SLOT]], [*adc[: lit.start], *adc[lit.stop :]])
        for loop, codes in zip(self._loops, seen, strict=True):
            loop.high = max(codes) > settings["high"] - guard
            loop.excess = loop.high - (min(codes) < settings["low"] + guard)
            loop.above_centre = codes[-1] >= ppg.CENTRE

        searching = self._search is not None
        too_bright = not searching and any(
            loop.high
            and loop.dre == CODE_MAX
            and (settings["mode"] == Mode.MANUAL or loop.led <= self._limited(loop, 0))
            for loop in self._loops
        )
        self._decide(railed=0 in adc or ppg.ADC_MAX in adc)
        return searching, too_bright

    def pass_calm(self, adc: Ints) -> int:
        """Take as many of these frames as would change no code, and count them.

        They follow a :meth:`frame` that changed none either, under its settings.
        """
        if self._search or any(abs(loop.drift) == ppg.DRIFT_STEPS for loop in self._loops):
            return 0
        guard = ppg.GUARD_CODES if self._guarded else 0
        low, high = self._settings["low"] + guard, self._settings["high"] - guard
        is_calm = ((adc >= max(low, 1)) & (adc <= min(high, ppg.ADC_MAX - 1))).all(axis=1)
        count = len(adc) if is_calm.all() else int(is_calm.argmin())
        self._age += count
        return count

    def _decide(self, *, railed: bool) -> None:
        settings, loops = self._settings, self._loops
        fast = settings["mode"] == Mode.FAST
        dre_before = [loop.dre for loop in loops]
        restart = fast and (
            not self._fast or any(abs(loop.drift) == ppg.DRIFT_STEPS for loop in loops)
        )
        if restart or not fast:
            self._search = self._searching() if fast else None
            for loop in loops:
                loop.drift = 0

        if settings["mode"] == Mode.MANUAL:
            red, ir, dark = loops
            red.led, red.dre, ir.led, ir.dre, dark.dre = (
                settings[f"manual_{name}"] for name in ppg.Codes._fields
            )
        else:
            if self._search:
                self._search = self._search if next(self._search, False) else None
            else:
                for loop in loops:
                    (self._track if fast else self._published)(loop)
            for loop in loops:
                loop.led = self._limited(loop, loop.led)

        moved = dre_before != [loop.dre for loop in loops]
        disturbed = (railed or (moved and not self._guarded)) if fast else moved
        self._age = 1 if restart or disturbed else self._age + 1
        self._fast = fast

    def _limited(self, loop: _Loop, led: int) -> int:
        return min(max(led, self._settings["led_min"]), self._settings["led_max"]) * loop.lit

    def _led_can_answer(self, loop: _Loop) -> bool:
        return (self._limited(loop, loop.led - loop.excess) - loop.led) * loop.excess < 0

    def _published(self, loop: _Loop) -> None:
        """The LED answers first. At its limit the DRE takes a step and the LED starts again."""
        if self._led_can_answer(loop):
            loop.led -= loop.excess
        elif loop.excess and self._age >= self._settings["hold_off"] and _dre_can_answer(loop):
            loop.dre += loop.excess
            loop.led = 0

    def _track(self, loop: _Loop) -> None:
        """The DRE answers first, which leaves the photocurrent itself unbroken."""
        if _dre_can_answer(loop):
            loop.dre += loop.excess
            loop.drift += loop.excess
        elif self._led_can_answer(loop):
            loop.led -= loop.excess
            loop.drift += loop.excess

    def _searching(self) -> Generator[bool, None, None]:
        """Bisect the dark code, then the LEDs, then the lit codes. Each yield is a frame."""
        dark, lit = self._dark, (self._red, self._ir)
        middle = (CODE_MAX + 1) // 2
        moves = [
            (middle >> shift, -max(middle >> shift, 1)) for shift in range(1, ppg.CODE_BITS + 1)
        ]

        dark.dre = middle
        for up, down in moves:
            yield True
            last_tried = dark.dre
            dark.dre += up if dark.above_centre else down

        for loop in lit:
            loop.led = middle
        for up, down in moves:
            for loop in lit:
                loop.dre = min(last_tried + self._settings["target"] + 1, CODE_MAX)
            yield True
            last_tried = dark.dre
            for loop in lit:
                loop.led += down if loop.above_centre else up

        for loop in lit:
            loop.dre = middle
        for up, down in moves:
            yield True
            for loop in lit:
                loop.dre += up if loop.above_centre else down


def _dre_can_answer(loop: _Loop) -> bool:
    return 0 <= loop.dre + loop.excess <= CODE_MAX
