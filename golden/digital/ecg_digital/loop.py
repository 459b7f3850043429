"""The ECG controller's models in closed loop with an ASIC."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from auricle.golden.digital.ecg_digital.beats import BeatTimer, Rhythm, Settings
from auricle.golden.digital.ecg_digital.calibrator import Calibration, Epoch
from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Bools, Ints
from auricle.spec.ecg_digital import config as ecg_config

Asic = Callable[[int, int, int], Bools]
"""Given the 77 bits, D_OUT from one clock up to another. Clock 0 is that of the first shift."""

# From the ASIC's clock 0 to the controller's count of the clock at which that sample shows.
_LAG = 1 + ecg.INPUT_DELAY


@dataclass(frozen=True)
class Run:
    """Every entry's fields; each epoch's registers; each change of the 77 bits, with its clock."""

    entries: dict[str, Ints]
    epochs: dict[str, Ints]
    words: list[tuple[int, int]]
    clocks: int


def epoch_clocks(settings: Settings) -> int:
    return {**ecg.REGISTERS.defaults(), **settings}["longest"] + ecg.SETTLE_CLOCKS


def run(asic: Asic, epochs: int, settings: Settings) -> Run:
    """``settings`` replace the reset values."""
    settings = {**ecg.REGISTERS.defaults(), **settings}
    timer, rhythm, cal = BeatTimer(settings), Rhythm(settings), Calibration(settings)
    length = epoch_clocks(settings)
    words = [(0, ecg_config.pack(ecg_config.DEFAULTS))]
    beats, history = [], []
    for start in range(-_LAG, epochs * length - _LAG, length):
        word, latch = _word(cal, settings), start + ecg.LATCH_CLOCK + ecg.INPUT_DELAY
        pieces = [
            _active(asic, words[-1][1], start, latch),
            _active(asic, word, latch, start + length),
        ]
        if word != words[-1][1]:
            words.append((latch, word))
        debounced, pulses = timer.feed(np.concatenate(pieces))

        state = {name: int(getattr(cal, name)) for name in _REGISTERS}
        history.append(state)
        for pulse in () if cal.surveying else pulses:
            rhythm.take(pulse)
            if not pulse.rejected:
                high, low = divmod(pulse.time, 1 << 16)
                own = {"time_low": low, "time_high": high, "rr": pulse.rr, "width": pulse.width}
                beats.append(
                    state | own | {"run": rhythm.run, "mode": settings["mode"], "valid": 1}
                )
        settled = debounced[ecg.SETTLE_CLOCKS :]
        cal.end_epoch(Epoch(bool(settled.any()), not settled.all(), rhythm.evidence, rhythm.run))
        rhythm.end_epoch()

    fields = [field.name for field in ecg.ENTRY.fields]
    return Run(
        entries={
            name: np.array([beat.get(name, 0) for beat in beats], np.int64) for name in fields
        },
        epochs={
            name: np.array([state[name] for state in history], np.int64) for name in _REGISTERS
        },
        words=words,
        clocks=epochs * length,
    )


_REGISTERS = ("level", "peak", "surveying", "locked", "irregular", "no_beat", "reverse")


def _word(cal: Calibration, settings: Settings) -> int:
    pair = dict(zip(("c_gnd", "c_vdd"), ecg_config.LADDER[cal.level], strict=True))
    manual = settings["mode"] == ecg.Mode.MANUAL
    return ecg_config.pack({**settings, **({} if manual else pair), "reverse": cal.reverse})


def _active(asic: Asic, word: int, start: int, stop: int) -> Bools:
    d_out = np.pad(asic(word, max(start, 0), stop), (max(-start, 0), 0))
    return np.asarray(d_out != ecg_config.unpack(word)["reverse"], bool)
