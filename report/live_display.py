"""What a terminal shows of a live board."""

import textwrap
from collections.abc import Mapping

import numpy as np
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from auricle.host.hub.units import Interval, Rate, more_of
from auricle.host.live.session import Update
from auricle.host.monitor.units import fuse
from auricle.spec import hub, monitor
from auricle.spec.arrays import Floats, Ints
from auricle.spec.live.sensors import LED_STEP_MA

_SHOWN_TICKS = 5 * hub.TICK_HZ
_BRAILLE = 0x2800
_DOTS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
"""The bit of each dot in a character of four by two."""
_MOST_USUAL_RATIO = 1.0
"""Of ratios. Swapping the colours gives its inverse, which is over this for a healthy wearer."""


def rate_line(rate: Rate) -> str:
    found = "no rate" if rate.bpm is None else f"{rate.bpm:.0f} bpm"
    doubt = "" if rate.bpm is None else ", confident" if rate.confident else ", NOT confident"
    return f"{found}{doubt}"


def sensor_lines(samples: Mapping[str, Ints]) -> list[str]:
    """A line for each chip as it is in the last tick. An overflow in any of them is shown."""
    now = {name: int(column[-1]) for name, column in samples.items()}
    silent = "the I2C bus is held low" if now["bus_stuck"] else "no answer"
    currents = " and ".join(f"{now[led] * LED_STEP_MA:.1f}" for led in ("red_led", "ir_led"))
    light = "no finger" if now["no_finger"] else f"answers, LEDs at {currents} mA"
    # The light holds meanwhile, so it says nothing of the finger.
    light = "its FIFO overflows" if samples["overflow"].any() else light
    ecg = "a lead is off" if now["lead_off"] else "answers"
    return [
        f"ECG (MCP3008): {ecg if now['adc'] else 'no answer'}",
        f"Pulse (MAX30102): {light if now['light'] else silent}",
        f"Motion (LIS3DH): {'answers' if now['axes'] else silent}",
    ]


def vitals_line(record: Mapping[str, int]) -> str:
    words = [record.get(f"own_{n}", 0) for n in range(monitor.OWN_WORDS)]
    own = f"; own words {', '.join(map(str, words))}" * any(words)
    if not record["still"]:
        return f"Last 16 s: moving{own}"
    found = fuse(record)
    parts = [
        f"{name} {value:{form}}{unit}" + " (not confident)" * (not sources <= {*found.sure})
        for name, value, form, unit, sources in (
            ("ECG", found.ecg_rate_bpm, ".0f", " bpm", {"ecg"}),
            ("pulse", found.ppg_rate_bpm, ".0f", " bpm", {"ppg"}),
            ("PAT", found.pat_ms, ".0f", " ms", {"ecg", "ppg"}),
            ("ratio of ratios", found.ratio_of_ratios, ".2f", "", {"ppg"}),
        )
        if value
    ]
    parts += ["irregular"] * (record["irregular"] or record["irregular_pulse"])
    return f"Last 16 s: {', '.join(parts) or 'no vitals'}{own}"


def more_line(record: Mapping[str, int]) -> str:
    """Empty if there are none, or their frame was lost."""
    if "rhythm" not in record:
        return ""
    found = more_of(record)
    parts = [
        f"{name} {value:{form}}{unit}"
        for name, value, form, unit in (
            ("SpO2", found.spo2_percent, ".0f", "%"),
            ("perfusion", found.perfusion_percent, ".1f", "%"),
            ("RMSSD", found.rmssd_ms, ".0f", " ms"),
            ("SDNN", found.sdnn_ms, ".0f", " ms"),
            ("breathing", found.breathing_per_min, ".0f", " a minute"),
            ("steps", found.steps, "d", ""),
            ("rhythm", found.rhythm, "s", " (no diagnosis)"),
        )
        if value
    ]
    parts += ["off the skin"] * (found.on_skin is False)
    return f"Also: {', '.join(parts)}" if parts else ""


def interval_note(interval: Interval) -> str:
    return f"; last interval {interval.ms:.0f} ms{'' if interval.good else ' (not good)'}"


def swap_warning(record: Mapping[str, int], *, swap_lights: bool) -> str:
    """Empty if all is well. Swapped colours look like low oxygen, so only the user can decide."""
    found = fuse(record)
    ratio = found.ratio_of_ratios if record["still"] and "ppg" in found.sure else None
    if ratio is None or ratio <= _MOST_USUAL_RATIO:
        return ""
    mend = "without" if swap_lights else "with"
    return (
        f"A ratio of ratios of {ratio:.2f} means that red and infrared are swapped, or that oxygen "
        f"is very low. If the wearer is well, start again {mend} --swap-lights."
    )


def trace(values: Floats, width: int, height: int, least_span: float) -> list[str]:
    """Lines of Braille, with the last value at the right. Each column spans what falls in it."""
    dots = np.zeros((4 * height, 2 * width), bool)
    if len(values):
        span = max(np.ptp(values), least_span)
        rows = (0.5 - (values - (values.max() + values.min()) / 2) / span) * (len(dots) - 1)
        columns = (np.arange(-len(values), 0) + _SHOWN_TICKS) * 2 * width // _SHOWN_TICKS
        rows = rows.round().astype(int)
        for column, row, before in zip(columns, rows, [rows[0], *rows], strict=False):
            dots[min(row, before) : max(row, before) + 1, column] = True
    cells = np.einsum("rdce,de->rc", dots.reshape(height, 4, width, 2), _DOTS)
    return ["".join(chr(_BRAILLE + cell) for cell in line) for line in cells.tolist()]


class LiveDisplay:
    """:meth:`add` each update. Rich draws it."""

    def __init__(self, title: str, *, swap_lights: bool = False) -> None:
        self._title, self._swap_lights = title, swap_lights
        self._lost_frames = self._overflows = 0
        self._warning = self._more = self._interval = ""
        self._recent: dict[str, Ints] = {}
        self._rate, self._vitals = "the first comes after 8 s", "Vitals come after 16 s"

    def add(self, update: Update) -> None:
        if len(update.samples["tick"]):
            self._recent = {
                name: np.append(self._recent.get(name, column[:0]), column)[-_SHOWN_TICKS:]
                for name, column in update.samples.items()
            }
        self._lost_frames = update.lost_frames
        self._overflows += int(update.samples["overflow"].sum())
        for rate in update.rates:
            self._rate = rate_line(rate)
        for interval in update.intervals:
            self._interval = interval_note(interval)
        for record in update.records:
            self._vitals, self._more = vitals_line(record), more_line(record)
            self._warning = swap_warning(record, swap_lights=self._swap_lights)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        recent = self._recent
        if not recent:
            yield Text(f"{self._title}: waiting for the board")
            return
        lost = f", {self._lost_frames} frames lost" * bool(self._lost_frames)
        lost += f", {self._overflows} FIFO overflows" * bool(self._overflows)
        yield Text(f"{self._title}: {recent['tick'][-1] / hub.TICK_HZ:.0f} s{lost}. Ctrl-C stops.")
        yield Text(f"Heart rate: {self._rate}{self._interval}", "bold")
        yield Text(self._vitals)
        more = textwrap.wrap(self._more, options.max_width)
        yield from map(Text, more)
        warning = textwrap.wrap(self._warning, options.max_width, break_on_hyphens=False)
        yield from (Text(line, "bold yellow") for line in warning)
        # Light falls as a pulse arrives, so it is turned over.
        motion = np.linalg.norm([recent[axis] for axis in hub.AXES], axis=0)
        shown = ((recent["ecg"], 50, "green"), (-recent["ir"], 200, "red"), (motion, 500, "blue"))
        height = min(max((console.height - 8 - len(more) - len(warning)) // len(shown), 1), 6)
        for line, (values, least_span, colour) in zip(sensor_lines(recent), shown, strict=True):
            yield Text(line)
            if not options.ascii_only:
                lines = trace(np.asarray(values, float), options.max_width, height, least_span)
                yield Text("\n".join(lines), colour)
