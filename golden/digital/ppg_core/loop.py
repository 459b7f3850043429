"""The PPG core's models in closed loop with a front end."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.digital.ppg_core import sequencer as ppg_sequencer
from auricle.golden.digital.ppg_core.entries import Frames
from auricle.golden.digital.ppg_core.feedback import Feedback, Settings
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.pins import Waveform

FrontEnd = Callable[[Waveform], int]
"""Takes a slot's pins and gives the ADC code of the voltage that is held at its end."""
_LEAST_CALM, _FORESEEN = 3, 128


@dataclass(frozen=True)
class Run:
    """What a run's frames held, and its pins slot by slot."""

    frames: Frames
    waveforms: list[Waveform]


def run(
    front_end: FrontEnd,
    frames: int,
    settings: Settings,
    changes: Mapping[int, Settings] | None = None,
) -> Run:
    """``settings`` replace the reset values. ``changes`` are written as those frames begin."""
    settings = {**ppg.REGISTERS.defaults(), **settings}
    feedback = Feedback(settings)
    adc: list[int] = []
    waveforms: list[Waveform] = []
    rows, slots, slots_are_for = [], [], None
    frame = calm = 0
    while frame < frames:
        if changes and frame in changes:
            settings = {**settings, **changes[frame]}
        codes = feedback.codes
        if slots_are_for != (codes, settings):
            slots, slots_are_for, calm = ppg_sequencer.frame(codes, settings), (codes, settings), 0
        adc += map(front_end, slots)
        flags = feedback.frame(adc[-ppg.SLOTS :], settings)
        rows.append((*codes, settings["mode"], *flags))
        count, calm = 1, 0 if any(flags) or feedback.codes != codes else calm + 1
        # Most frames change no code, and a run of those is worked out at once.
        if calm >= _LEAST_CALM and not changes and isinstance(front_end, PpgFrontEnd):
            coming = front_end.foresee(slots, _FORESEEN)[: frames - frame - 1]
            passed = feedback.pass_calm(coming)
            front_end.skip(slots, passed)
            adc += coming[:passed].ravel().tolist()
            rows += rows[-1:] * passed
            count, calm = 1 + passed, calm * (passed == _FORESEEN)
        waveforms += slots * count
        frame += count
    table = np.array(rows, np.int64)
    found = Frames(
        adc=np.reshape(adc, (-1, ppg.SLOTS)),
        codes=table[:, :-3],
        mode=table[:, -3],
        searching=table[:, -2] > 0,
        too_bright=table[:, -1] > 0,
    )
    return Run(found, waveforms)
