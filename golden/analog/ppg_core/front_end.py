"""The PPG SoC's analog part: LED DACs, photodiode, DRE, integrator, inverter and ADC."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from auricle.golden.analog.ppg_core.light import Scene
from auricle.golden.analog.ppg_core.noise import NOISE, SHOT, Flicker, Noise
from auricle.golden.analog.ppg_core.switches import drive
from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Floats, Ints
from auricle.spec.ppg_core.pins import Waveform

_CLOCK_STEP_HZ = 30e3
_REFERENCE_STEP_V = 4e-3
_DROOP_V = 6e-3 / ppg.SLOTS
"""Of the integrator's reference in each slot since its refresh: the published worst case."""
_CHUNK = 2048


class PpgFrontEnd:
    """Call it with each slot's pins in turn; it returns the ADC code of the voltage then held.

    Slot ``n`` sees the scene at ``n`` real slots' time, however short the core makes its slots.
    Reset values of the trims are nominal. Ours: the ADC spans twice the regulator's reference, and
    the clock's trim changes an integration's length but not its time. ``noise=None`` leaves only
    quantisation.
    """

    def __init__(self, scene: Scene, *, seed: int = 0, noise: Noise | None = NOISE) -> None:
        self._chunks = _chunks(scene, noise, np.random.default_rng(seed))
        self._coming = next(self._chunks)
        self._noise = noise
        self._unrefreshed = 0

    def __call__(self, waveform: Waveform) -> int:
        circuit = _circuit(waveform, self._noise)
        self._unrefreshed = 0 if circuit.refreshed else self._unrefreshed + 1
        slot, self._coming = self._next(1)[0].tolist(), self._coming[1:]
        return int(_code(circuit, slot, self._unrefreshed, _clip))

    def foresee(self, waveforms: Sequence[Waveform], times: int) -> Ints:
        """A row of the codes that they would give, for each of so many times in a row."""
        circuit = _Circuit(*np.transpose([_circuit(each, self._noise) for each in waveforms]))
        slots = self._next(times * len(waveforms)).T.reshape(-1, times, len(waveforms))
        unrefreshed = self._droops(waveforms, times).reshape(times, -1)
        return np.asarray(_code(circuit, slots, unrefreshed, np.clip), np.int64)

    def skip(self, waveforms: Sequence[Waveform], times: int) -> None:
        """As if it had been called with those that were foreseen."""
        if times:
            self._unrefreshed = int(self._droops(waveforms, times)[-1])
            self._coming = self._coming[times * len(waveforms) :]

    def _next(self, count: int) -> Floats:
        while len(self._coming) < count:
            self._coming = np.concatenate([self._coming, next(self._chunks)])
        return self._coming[:count]

    def _droops(self, waveforms: Sequence[Waveform], times: int) -> Ints:
        """The slots since a refresh, at each."""
        refreshed = np.tile([_circuit(each, self._noise).refreshed for each in waveforms], times)
        slots = np.arange(len(refreshed))
        return slots - np.maximum.accumulate(np.where(refreshed, slots, -1 - self._unrefreshed))


def _code(c: "_Circuit", slot: Any, unrefreshed: Any, clip: Callable[..., Any]) -> Any:
    """Of one slot, or of an array of them."""
    red, ir, ambient_a, flicker_a, white, stretch, dither = slot
    integrator_v = c.integrator_v - _DROOP_V * unrefreshed
    light_c = clip(ambient_a * c.window_s + red * c.red_c + ir * c.ir_c, 0.0, math.inf)
    variance = SHOT / 2 * light_c + red * red * c.red_c2 + ir * ir * c.ir_c2 + c.fixed_c2
    residue_c = light_c - c.dre_f * (ppg.SUPPLY_V - integrator_v)
    residue_c = residue_c * stretch + white * variance**0.5 + flicker_a * c.window_s
    # More light drives the integrator down, and the inverter up.
    integrated_v = clip(integrator_v - residue_c / c.feedback_f, 0.0, ppg.SUPPLY_V)
    held_v = clip(2 * c.inverter_v - integrated_v, 0.0, ppg.SUPPLY_V)
    return clip(held_v * c.steps_per_v + dither, 0, ppg.ADC_MAX)


def _clip(value: float, least: float, most: float) -> float:
    """NumPy's takes fifty times as long for one number."""
    return least if value < least else most if value > most else value


def _chunks(scene: Scene, noise: Noise | None, rng: np.random.Generator) -> Iterator[Floats]:
    """A row of light and random numbers for each slot."""
    flicker = Flicker(rng)
    scales = (
        (noise.flicker_a, 1, noise.jitter, noise.adc_steps_rms) if noise else (0.0, 0.0, 0.0, 0.0)
    )
    for first in count(0, _CHUNK):
        time_s = np.arange(first, first + _CHUNK, dtype=np.float64) * ppg.SLOT_S
        random = np.column_stack([flicker.take(_CHUNK), rng.standard_normal((_CHUNK, 3))])
        light = [course(time_s) for course in (scene.red, scene.ir, scene.ambient)]
        yield np.column_stack([*light, random * scales + (0, 0, 1, 0)])


class _Circuit(NamedTuple):
    """All that depends on a slot's pins alone. The charges and their variances are the LEDs'."""

    window_s: float
    red_c: float
    ir_c: float
    dre_f: float
    feedback_f: float
    refreshed: bool
    red_c2: float
    ir_c2: float
    fixed_c2: float
    integrator_v: float
    inverter_v: float
    steps_per_v: float


@lru_cache(maxsize=4096)
def _circuit(waveform: Waveform, noise: Noise | None) -> _Circuit:
    slot = drive(waveform)
    off = {name: code - ppg.REGISTERS[name].reset for name, code in slot.trims.items()}
    clock_s = 1 / (ppg.CLOCK_HZ + _CLOCK_STEP_HZ * off["trim_clock"])
    integrator_v, inverter_v, ldo_v = (
        ppg.REFERENCE_V + _REFERENCE_STEP_V * off[f"trim_{name}"]
        for name in ("integrator", "inverter", "ldo")
    )
    feedback_f = ppg.CF_STEP_F * (slot.trims["trim_cf"] + 1)
    window_s = slot.clocks * clock_s

    # A white density gives an integral over the window a variance of half their product.
    variances = [0.0, 0.0, 0.0]
    if noise and slot.clocks:
        densities = [
            noise.led_density(steps / slot.clocks) for steps in (slot.red_steps, slot.ir_steps)
        ]
        densities += [noise.amplifier_density(feedback_f, 1 / (2 * window_s))]
        variances = [density * window_s / 2 for density in densities]
        variances[-1] += noise.dre_variance(slot.dre_steps)
    return _Circuit(
        window_s=window_s,
        red_c=slot.red_steps * ppg.LED_STEP_A * clock_s,
        ir_c=slot.ir_steps * ppg.LED_STEP_A * clock_s,
        dre_f=slot.dre_steps * ppg.DRE_STEP_F,
        feedback_f=feedback_f,
        refreshed=slot.refreshed,
        red_c2=variances[0],
        ir_c2=variances[1],
        fixed_c2=variances[2],
        integrator_v=integrator_v,
        inverter_v=inverter_v,
        steps_per_v=(ppg.ADC_MAX + 1) / (2 * ldo_v),
    )
