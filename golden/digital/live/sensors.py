"""What the readers report in each tick, given what the three chips hold."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import tee

from auricle.spec import hub, live
from auricle.spec.live import sensors as spec
from auricle.spec.registers import WORD_BITS

Fields = dict[str, int]
"""Some of the fields of ``live.SAMPLES``."""

_FULL_SCALE = 1 << hub.LIGHT_BITS
_LEAST_LED, _USUAL_LED, _MOST_LED = (
    (1 << bits) - 1 for bits in (spec.LEAST_LED_BITS, spec.USUAL_LED_BITS, spec.MOST_LED_BITS)
)


@dataclass(frozen=True, kw_only=True)
class Scene:
    """The chips in one tick. One whose values are None is unplugged.

    Attributes
    ----------
    adc
        The codes of the MCP3008's first three channels.
    lights
        The samples that the MAX30102 has taken since the last tick, each with its first LED first.
    axes, sa0
        The LIS3DH's three codes, and the pin that chooses its address.
    power_dipped
        Both I2C chips have lost their settings since the last tick.
    held_low
        ``scl`` or ``sda``, if that line is shorted for the whole tick.
    swapped
        The board has been told that the first LED is the infrared one.
    """

    adc: tuple[int, ...] | None = None
    lights: tuple[tuple[int, int], ...] | None = None
    axes: tuple[int, ...] | None = None
    sa0: int = 0
    power_dipped: bool = False
    held_low: str | None = None
    swapped: bool = False


def samples(scenes: Iterable[Scene]) -> Iterator[Fields]:
    own, *others = tee(scenes, 4)
    readings = (read(each) for read, each in zip((ecg, light, axes), others, strict=True))
    for scene, heart, pulse, motion in zip(own, *readings, strict=True):
        fields = heart | pulse | motion
        for colour in ("red", "ir"):
            high, low = divmod(fields.pop(colour), 1 << WORD_BITS)
            fields |= {f"{colour}_high": high, f"{colour}_low": low}
        yield fields | {"bus_stuck": scene.held_low is not None, "swapped": scene.swapped}


def ecg(scenes: Iterable[Scene]) -> Iterator[Fields]:
    code, half = 0, 1 << live.ECG_BITS - 1
    for scene in scenes:
        codes = scene.adc
        loose = codes is not None and max(codes[n] for n in spec.LEAD_OFF_CHANNELS) >= half
        if codes is not None and not loose:
            code = codes[spec.ECG_CHANNEL]
        yield {"adc": codes is not None, "lead_off": loose, "ecg": code}


def light(scenes: Iterable[Scene]) -> Iterator[Fields]:
    """The tick in which the chip is found only sets it. ``red`` and ``ir`` are whole codes."""
    answers, newest, leds, taken = False, (0, 0), [_USUAL_LED] * 2, 0
    for scene in scenes:
        was_set, red, ir = answers, int(scene.swapped), int(not scene.swapped)
        forgot = was_set and scene.power_dipped
        answers = scene.lights is not None and not scene.held_low and not forgot
        waiting = scene.lights or () if was_set and answers else ()
        overflow = len(waiting) > spec.MOST_WAITING
        if waiting and not overflow:
            newest, taken = waiting[-1], taken + 1
            if taken % spec.LED_TICKS == 0:
                leds = [_next_led(*each, newest[ir]) for each in zip(leds, newest, strict=True)]
        yield {
            **{"light": answers, "overflow": overflow},
            "no_finger": answers and _is_dark(newest[ir]),
            **{"red": newest[red], "ir": newest[ir], "red_led": leds[red], "ir_led": leds[ir]},
        }


def axes(scenes: Iterable[Scene]) -> Iterator[Fields]:
    """After each tick without an answer, the other address is tried."""
    answers, tried, mg = False, 0, [0] * len(hub.AXES)
    for scene in scenes:
        was_set, is_there = answers, scene.axes is not None and scene.sa0 == tried
        answers = is_there and not scene.held_low and not (was_set and scene.power_dipped)
        if not answers:
            tried = 1 - tried
        elif was_set and scene.axes:
            mg = [code * 2**spec.AXIS_SHIFT for code in scene.axes]
        yield {"axes": answers, **dict(zip(hub.AXES, mg, strict=True))}


def _is_dark(infrared: int) -> bool:
    return infrared < _FULL_SCALE >> spec.DARK_BITS


def _next_led(steps: int, code: int, infrared: int) -> int:
    if _is_dark(infrared):
        return _USUAL_LED
    if code >= _FULL_SCALE - (_FULL_SCALE >> spec.BRIGHT_BITS):
        return max(steps // 2, _LEAST_LED)
    if code < _FULL_SCALE >> spec.DIM_BITS:
        return min(2 * steps + 1, _MOST_LED)
    return steps
