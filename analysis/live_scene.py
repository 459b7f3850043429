"""A recording as what the three chips of a live board would see."""

import logging
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import signal

from auricle.analysis.signals import Choices, for_hub
from auricle.host.hub import scaling
from auricle.host.monitor.light import rises
from auricle.recordings.axes import g_per_unit
from auricle.recordings.recording import Channel, Recording
from auricle.sim.live.board import BODY_COLUMNS, Body, Conditions
from auricle.spec import hub
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError
from auricle.spec.live import sensors

# An AD8232 rests at half the supply, and passes nothing under 0.5 Hz.
_REST_V, _SWING_V = 1.65, 0.6
_COUPLING = signal.butter(1, 0.5, "highpass", fs=hub.TICK_HZ)
# With the usual current, the MAX30102 gives the codes that `auricle run` would.
_USUAL_MA = sensors.LED_STEP_MA * ((1 << sensors.USUAL_LED_BITS) - 1)
_CODE_NA_PER_MA = sensors.FULL_SCALE_NA / (1 << hub.LIGHT_BITS) / _USUAL_MA


class Scene(NamedTuple):
    """A chip is plugged in only if the recording has its signal."""

    body: Body
    conditions: Conditions
    duration_s: float


def scene_of(
    recording: Recording, choices: Mapping[str, Choices], acc: Choices, acc_g: float | None
) -> Scene:
    """Where samples are missing, the leads are off or the finger is lifted."""
    signals, axes = for_hub(recording, choices, acc)
    if signals.pop("bcg", None):
        if not signals:
            raise InputError(f"{recording.name} has only a BCG; a live board needs an ECG or a PPG")
        logging.getLogger("auricle").info("A live board has no sensor for the BCG; it is unused.")
    channels, lights = signals | axes, _main_first(signals)
    count = math.floor(min(each.last_s for each in channels.values()) * hub.TICK_HZ + 1e-6) + 1
    columns: dict[str, Floats] = {}
    if "ecg" in signals:
        values, missing = scaling.at_ticks(signals["ecg"], count)
        codes = scaling.electrical(values)
        swings = signal.lfilter(*_COUPLING, codes - codes[0]) / scaling.SWING_CODES
        columns |= {"ecg_v": _REST_V + _SWING_V * swings, "leads_off": missing.astype(np.float64)}
    turned = None
    for colour, channel in zip(("ir", "red"), lights, strict=False):
        values, missing = scaling.at_ticks(channel, count)
        turned = rises(values, has_dc=scaling.has_dc(values)) if turned is None else turned
        codes = scaling.light(values)
        codes = 2 * int(np.median(codes[: hub.RATE_TICKS])) - codes if turned else codes
        columns[f"{colour}_na_per_ma"] = _CODE_NA_PER_MA * codes.clip(0) * ~missing
    moving = {role: scaling.at_ticks(channel, count)[0] for role, channel in axes.items()}
    in_mg = scaling.axes(moving, g_per_unit(axes, acc_g)).values()
    columns |= {f"{axis}_g": mg / 1e3 for axis, mg in zip(hub.AXES, in_mg, strict=False)}

    body = np.zeros((count, len(BODY_COLUMNS)), np.float32)
    for name, column in columns.items():
        body[:, BODY_COLUMNS.index(name)] = column
    plugged = Conditions(adc="ecg" in signals, light=bool(lights), axes=bool(axes))
    return Scene(body, plugged, min(each.duration_s for each in channels.values()))


def _main_first(signals: Mapping[str, Channel]) -> list[Channel]:
    return [signals[role] for role in ("ir", "ppg", "red", "second_ppg") if role in signals]
