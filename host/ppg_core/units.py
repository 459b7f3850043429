"""From the PPG core's entries to the photocurrent that each LED causes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Bools, Floats, Ints
from auricle.spec.errors import DeviceError


@dataclass(frozen=True, kw_only=True)
class Photocurrents:
    """A row for each entry, with a column each for red and infrared where there are two.

    ``frame`` counts from the start, lost entries included. ``time_s`` is when the red LED was lit,
    at the real timing, with the filter's delay taken out; infrared is one slot later. ``diode_a``
    has ambient light removed. ``led_a`` has been through the same filter, so their ratio is the
    coupling even while the LED's code changes. Both are NaN where an entry is clipped, or where a
    code changed among entries that were never read.
    """

    frame: Ints
    time_s: Floats
    diode_a: Floats
    led_a: Floats
    flags: Mapping[str, Bools]

    def between(self, start_s: float, end_s: float) -> "Photocurrents":
        rows = slice(*self.time_s.searchsorted([start_s, end_s]))
        columns = {name: each[rows] for name, each in vars(self).items() if name != "flags"}
        return Photocurrents(**columns, flags={name: on[rows] for name, on in self.flags.items()})


def frame_weights(params: ppg.PpgParams) -> tuple[Ints, Ints]:
    """The filter's weights, newest frame first, on the lit slot and on the dark slots together."""
    by_frame = np.append(params.filter.taps, [0] * 3).reshape(params.span_frames, -1)
    return by_frame[:, 2], by_frame.sum(axis=1) - by_frame[:, 2]


def rebuild(
    entries: Mapping[str, Ints], settings: Mapping[str, int], params: ppg.PpgParams = ppg.PUBLISHED
) -> Photocurrents:
    """The filter is linear, so what the DRE took away is filtered here and added back exactly."""
    lost = entries["lost"]
    if (lost == ppg.REGISTERS["lost"].maximum).any():
        raise DeviceError("too many entries were lost to count, so times are unknown; start again")
    frame = params.span_frames - 2 + np.cumsum(lost + 1)
    window_s = (settings["integrate_clocks"] or 256) / ppg.CLOCK_HZ
    count_a = ppg.ADC_STEP_V * ppg.CF_STEP_F * (settings["trim_cf"] + 1) / window_s
    count_a /= params.filter.lit_gain
    lit_weights, dark_weights = (
        each / sum(params.filter.taps[2::4]) for each in frame_weights(params)
    )

    diode_a, led_a = np.full((2, len(lost), 2), np.nan)
    for rows in filter(len, np.split(np.arange(len(lost)), np.flatnonzero(lost))):
        # An entry without `changed` vouches for the codes of all the frames before it in its span.
        known = np.maximum.accumulate(entries["changed"][rows] == 0)
        known[params.span_frames - 1 :] = True
        usable = known & (entries["clipped"][rows] == 0)
        dark = _filtered(entries["dre_dark"][rows], dark_weights)
        for column, name in enumerate(("red", "ir")):
            steps = _filtered(entries[f"dre_{name}"][rows], lit_weights) + dark
            current_a = steps * ppg.DRE_STEP_A + entries[name][rows] * count_a
            drive_a = _filtered(entries[f"led_{name}"][rows], lit_weights) * ppg.LED_STEP_A
            diode_a[rows[usable], column] = current_a[usable]
            led_a[rows[usable], column] = drive_a[usable]
    return Photocurrents(
        frame=frame,
        time_s=(frame - params.delay_frames) * ppg.FRAME_S + ppg.RED_SLOT * ppg.SLOT_S,
        diode_a=diode_a,
        led_a=led_a,
        flags={field.name: entries[field.name] > 0 for field in ppg.STATUS.fields},
    )


def _filtered(codes: Ints, weights: Floats) -> Floats:
    return np.convolve(np.pad(codes, (len(weights) - 1, 0), mode="edge"), weights, mode="valid")
