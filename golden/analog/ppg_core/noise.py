"""The PPG front end's noise: equations 6.2 to 6.12 of Winokur's thesis, 1/f noise and jitter."""

import math
from typing import NamedTuple

import numpy as np
import scipy
from scipy import constants

from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Floats

_KT = constants.k * 300
SHOT = 2 * constants.e
"""A current's noise density in A^2/Hz, for each ampere (6.2)."""


class Noise(NamedTuple):
    """The ADC's effective bits, the jitter and the figures behind ``input_gm`` are published.

    The rest are ours. They keep the photodiode the largest of the equations' terms, as the thesis
    found, and ``flicker_a`` brings one sample's noise to the 2 mV that it gives as the chip's
    floor. The 1/f density is ``flicker_a`` squared over the frequency. Jitter scales the residue,
    as in the thesis's own estimate; on the whole photocurrent it would exceed the measured floor.
    """

    adc_effective_bits: float = 8.6
    jitter: float = 0.003
    flicker_a: float = 0.4e-9
    input_gm: float = 2 * math.pi * 20e6 * 10e-12
    mirror_gm: float = 0.5e-3
    led_bias_gm: float = 1e-3
    led_step_gm: float = 0.8e-3
    diode_f: float = 100e-12
    diode_ohm: float = 100e6

    @property
    def adc_steps_rms(self) -> float:
        """What the ADC adds to its quantisation."""
        return math.sqrt((4 ** (ppg.ADC_BITS - self.adc_effective_bits) - 1) / 12)

    def led_density(self, code: float) -> float:
        """In the LED's current, in A^2/Hz; the coupling squared refers it to the diode (6.8)."""
        gm = self.led_bias_gm * code**2 + self.led_step_gm * code
        return 8 / 3 * _KT * gm + SHOT * code * ppg.LED_STEP_A

    def amplifier_density(self, feedback_f: float, band_hz: float) -> float:
        """The mean over the band, in A^2/Hz (6.9, 6.10).

        As printed, 6.9 lacks the division by the input gm squared that makes it a current.
        """
        voltage = 16 / 3 * _KT * (self.input_gm + self.mirror_gm) / self.input_gm**2
        admittance = 2 * math.pi * band_hz * (feedback_f + self.diode_f)
        return voltage * (admittance**2 / 3 + self.diode_ohm**-2)

    @staticmethod
    def dre_variance(dre_steps: int) -> float:
        """Of the charge from all of a slot's dumps, in C^2 (6.11, times their number squared)."""
        return 4 * _KT * ppg.DRE_STEP_F * dre_steps


NOISE = Noise()


class Flicker:
    """Unit 1/f noise from 0.03 Hz to an integration's bandwidth, sampled once a slot, endlessly.

    It is a sum of first-order processes with evenly spaced logarithmic corners, so what lies
    above the sample rate aliases as it should.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        corners_hz = np.geomspace(0.03, ppg.CLOCK_HZ / (2 * ppg.INTEGRATE_CLOCKS), 11)
        self._rng = rng
        self._poles = np.exp(-2 * np.pi * corners_hz * ppg.SLOT_S)
        self._each_rms = math.sqrt(math.log(corners_hz[1] / corners_hz[0]))
        self._last = rng.standard_normal(len(corners_hz))

    def take(self, count: int) -> Floats:
        total = np.zeros(count)
        for index, pole in enumerate(self._poles):
            white = math.sqrt(1 - pole**2) * self._rng.standard_normal(count)
            values, _ = scipy.signal.lfilter([1], [1, -pole], white, zi=[pole * self._last[index]])
            self._last[index] = values[-1]
            total += values
        return self._each_rms * total
