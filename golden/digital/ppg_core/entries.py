"""The PPG core's entries, from a whole run's conversions and codes."""

from dataclasses import dataclass

import numpy as np

from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Bools, Ints

FIRST_OUTPUT = ppg.SPAN_FRAMES - 1
"""The frame that fills the published filters."""


@dataclass(frozen=True, kw_only=True)
class Frames:
    """A run from its start, with a row for each frame. ``codes`` has the columns of ``Codes``."""

    adc: Ints
    codes: Ints
    mode: Ints
    searching: Bools
    too_bright: Bools

    @property
    def railed(self) -> Bools:
        return np.asarray(np.isin(self.adc, (0, ppg.ADC_MAX)).any(axis=1))

    @property
    def new_codes(self) -> Bools:
        return np.asarray(np.diff(self.codes, axis=0, prepend=-1).any(axis=1))


def decimate(adc: Ints, params: ppg.PpgParams = ppg.PUBLISHED) -> Ints:
    """Red and infrared outputs, a row for each frame from the one that fills the filters."""
    taps, shift = params.filter
    streams = adc.reshape(-1, 2).T
    step = ppg.SLOTS // 2
    sums = [np.convolve(stream, taps)[step - 1 : len(stream) : step] for stream in streams]
    half = 1 << (shift - 1)
    outputs: Ints = (np.column_stack(sums)[params.span_frames - 1 :] + half) >> shift
    return outputs


def status(
    frames: Frames, outputs: Ints, params: ppg.PpgParams = ppg.PUBLISHED
) -> dict[str, Bools]:
    """Each flag of each frame. The last of ``outputs`` is not used, since it comes too late."""
    first = params.span_frames - 1
    clipped = _recently(frames.railed, params.span_frames)
    changed = _recently(frames.new_codes, params.span_frames - 1)

    codes = dict(zip(ppg.Codes._fields, frames.codes[first:].T, strict=True))
    steps = np.column_stack([codes[lit] - codes["dre_dark"] for lit in ("dre_red", "dre_ir")])
    light = ppg.DARK_UNITS_PER_STEP * steps + (outputs >> ppg.DARK_SHIFT)
    dark = (light < ppg.DARK_UNITS).any(axis=1) & ~(clipped | changed)[first:]
    too_dark = np.zeros_like(changed)
    too_dark[first + 1 :] = dark[:-1]
    return {
        "searching": frames.searching,
        "clipped": clipped,
        "changed": changed,
        "too_dark": too_dark & ~changed,
        "too_bright": frames.too_bright,
    }


def entries(frames: Frames, params: ppg.PpgParams = ppg.PUBLISHED) -> dict[str, Ints]:
    """Each field of each entry, for a host that loses none."""
    outputs, first = decimate(frames.adc, params), params.span_frames - 1
    by_frame = {
        **dict(zip(ppg.Codes._fields, frames.codes.T, strict=True)),
        **status(frames, outputs, params),
        "mode": frames.mode,
        "valid": np.ones_like(frames.mode),
        "lost": np.zeros_like(frames.mode),
    }
    fields = {name: column[first:].astype(np.int64) for name, column in by_frame.items()}
    return fields | {"red": outputs[:, 0], "ir": outputs[:, 1]}


def _recently(events: Bools, frames: int) -> Bools:
    return np.convolve(events, np.ones(frames, np.int64))[: len(events)] > 0
