"""The ECG ASIC's analog path (He's thesis, chapter 6), configured only by its 77 bits."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import constants, fft

from auricle.spec.arrays import Bools, Floats
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.ecg_digital.config import CLOCK_HZ, DEFAULTS, SUPPLY_V

_PGA_HZ = 130.0
_AMPLIFIER_HIGH_PASS_HZ = 0.18
_NOISE_BAND_HZ = (0.5, 22.0)
_FLICKER_CORNER_HZ = 10.0
_REFERENCE_STEP_V = 0.05
_OCTAVE = {
    "pga_bias": 256,
    "qrs_bias": ecg_config.BIAS_STEPS_PER_OCTAVE,
    "baseline_bias": ecg_config.BIAS_STEPS_PER_OCTAVE,
    "current_ref": 16384,
    "clock_rate": 2,
}
# Table 6.8, measured. The V_DC generator, the comparator and the oscillator follow the clock.
_POWER_W = {"pga_bias": 50.4e-9, "qrs_bias": 0.7e-9, "baseline_bias": 0.7e-9, "clock_rate": 3.4e-9}
_REFERENCES_W = 2.8e-9


@dataclass(frozen=True, kw_only=True)
class Chip:
    """What differs from die to die. All defaults are published but the comparator's offset.

    That lay between -13 and 16 mV. The noise is 1/f below 10 Hz and does not depend on the biases.
    """

    pseudo_resistor_ohm: float = 13e12
    bandwidth: float = 1.0
    noise_v_rms: float = 2.7e-6
    cmrr_db: float = 66.0
    offset_v: float = 5e-3


DESIGNED = Chip()
MEASURED = Chip(pseudo_resistor_ohm=17e12, bandwidth=0.87)
"""Its two figures are fitted to the pass band of Table 6.7."""


class EcgAsic:
    """The electrodes' voltages are sampled at ``CLOCK_HZ``; after their end they hold still.

    A change of the amplifiers' bits acts as if they had always been so. V_DC acts at once.
    """

    def __init__(
        self,
        electrodes_v: Floats,
        *,
        common_mode_v: Floats | float = 0.0,
        chip: Chip = DESIGNED,
        seed: int = 0,
    ) -> None:
        noise_v = input_noise(len(electrodes_v), chip.noise_v_rms, np.random.default_rng(seed))
        self._input_v = electrodes_v + common_mode_v / 10 ** (chip.cmrr_db / 20) + noise_v
        self._chip = chip
        self._amplified: dict[int, Floats] = {}

    def __call__(self, word: int, start: int, stop: int) -> Bools:
        """D_OUT at the clocks from ``start`` up to ``stop``."""
        fields = ecg_config.unpack(word)
        amplifiers = ecg_config.pack(fields | dict.fromkeys(("c_gnd", "c_vdd", "reverse"), 0))
        if amplifiers not in self._amplified:
            self._amplified[amplifiers] = np.subtract(*self.voltages(word))
        # The comparator's own clock decides which sample the controller finds on the pin.
        speed = _factor(fields, "clock_rate")
        latched = (np.arange(start, stop) * speed // 1 / speed).astype(np.int64)
        excess_v = self._amplified[amplifiers].take(latched, mode="clip") + self._chip.offset_v
        return np.asarray(excess_v > threshold_v(word))

    def voltages(self, word: int) -> tuple[Floats, Floats]:
        """The outputs of the QRS and baseline amplifiers."""
        fields, chip = ecg_config.unpack(word), self._chip
        steps = fields["pga_gain"] + 1
        feedback_f = steps * ecg_config.FEEDBACK_STEP_F
        speed = chip.bandwidth * _factor(fields, "current_ref")
        rest_v = SUPPLY_V / 2 + _REFERENCE_STEP_V * (
            fields["voltage_ref"] - DEFAULTS["voltage_ref"]
        )

        def clipped(swing_v: Floats) -> Floats:
            return (rest_v + swing_v).clip(0, SUPPLY_V)

        # The reset switches take away whatever electrode offset there is at the start.
        coupled_v = _high_pass(
            self._input_v - self._input_v[0],
            1 / (2 * math.pi * chip.pseudo_resistor_ohm * feedback_f),
        )
        pga_hz = _PGA_HZ * steps * speed * _factor(fields, "pga_bias")
        pga_v = clipped(_low_pass(coupled_v, pga_hz) * (ecg_config.INPUT_F / feedback_f))
        drive_v = ecg_config.AMPLIFIER_GAIN * _high_pass(pga_v - rest_v, _AMPLIFIER_HIGH_PASS_HZ)
        qrs_v, baseline_v = (
            clipped(_low_pass(drive_v, hz * speed * _factor(fields, name)))
            for name, hz in (
                ("qrs_bias", ecg_config.QRS_HZ),
                ("baseline_bias", ecg_config.BASELINE_HZ),
            )
        )
        return qrs_v, baseline_v


def threshold_v(word: int) -> float:
    """What the generator adds to the baseline."""
    fields = ecg_config.unpack(word)
    return ecg_config.v_dc(fields["c_gnd"], fields["c_vdd"]) * (-1 if fields["reverse"] else 1)


def input_noise(count: int, rms_v: float, rng: np.random.Generator) -> Floats:
    """White and 1/f noise that has ``rms_v`` in the measured pass band."""
    low_hz, high_hz = _NOISE_BAND_HZ
    white = rms_v**2 / (high_hz - low_hz + _FLICKER_CORNER_HZ * math.log(high_hz / low_hz))
    size = fft.next_fast_len(count, real=True)
    hz = fft.rfftfreq(size, 1 / CLOCK_HZ).clip(0.01)
    shape = np.sqrt(white * (1 + _FLICKER_CORNER_HZ / hz) * CLOCK_HZ / 2)
    return np.asarray(fft.irfft(fft.rfft(rng.standard_normal(size)) * shape, size)[:count])


def power_w(word: int) -> dict[str, float]:
    """An estimate: each block's measured power, in proportion to its bias or its clock."""
    fields = ecg_config.unpack(word)
    biased = _factor(fields, "current_ref")
    return {
        name: watts * _factor(fields, name) * (1 if name == "clock_rate" else biased)
        for name, watts in _POWER_W.items()
    } | {"references": _REFERENCES_W}


def noise_efficiency_factor(noise_v_rms: float, current_a: float, band_hz: float) -> float:
    """Equation 6.2, at 300 K."""
    kt = constants.k * 300
    return noise_v_rms * math.sqrt(2 * current_a / (math.pi * kt / constants.e * 4 * kt * band_hz))


def _factor(fields: dict[str, int], name: str) -> float:
    return math.exp2((fields[name] - DEFAULTS[name]) / _OCTAVE[name])


def _low_pass(values: Floats, corner_hz: float) -> Floats:
    """First order, by the bilinear transform, which also suits a corner above the sample rate."""
    tau = CLOCK_HZ / (math.pi * corner_hz)
    return np.asarray(scipy.signal.lfilter([1, 1], [1 + tau, 1 - tau], values), np.float64)


def _high_pass(values: Floats, corner_hz: float) -> Floats:
    return values - _low_pass(values, corner_hz)
