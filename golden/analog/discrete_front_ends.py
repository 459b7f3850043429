"""The front ends of the discrete ear monitor (He's thesis, 2013, and Winokur's, 2014)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import constants

from auricle.golden.analog.imperfections import band_noise, quantise
from auricle.spec.arrays import Floats, Ints
from auricle.spec.errors import InputError

CHEST_GAIN = 250
EAR_GAIN = 7000

_GAP_V = 1.12
_TWIN_T_Q = 0.25


@dataclass(frozen=True, kw_only=True)
class EcgFrontEnd:
    """A high-pass, an instrumentation amplifier, an anti-alias low-pass and an ADC.

    The figures are published. Ours: both filters are first order, the ADC spans the 2.5 V analog
    supply, and the amplifier's noise equals the bias resistors' 1.1 uV in 78 Hz, so that the two
    add to 1.6 uV.
    """

    gain: float = CHEST_GAIN
    high_pass_hz: float = 0.16
    low_pass_hz: float = 117.0
    noise_v_rms: float = 1.6e-6
    noise_band_hz: float = 78.0
    supply_v: float = 2.5
    bits: int = 12

    def convert(self, electrodes_v: Floats, rate_hz: float, rng: np.random.Generator) -> Ints:
        """Unsigned ADC codes, one per input sample, with the high-pass already settled."""
        if rate_hz <= 2 * self.low_pass_hz:
            raise InputError(f"the ECG model needs a rate above {2 * self.low_pass_hz:g} Hz")
        high_pass = scipy.signal.butter(1, self.high_pass_hz, "highpass", fs=rate_hz, output="sos")
        low_pass = scipy.signal.butter(1, self.low_pass_hz, fs=rate_hz, output="sos")
        noise_v = band_noise(
            rng, len(electrodes_v), rate_hz, (0, self.noise_band_hz), self.noise_v_rms
        )
        coupled_v = scipy.signal.sosfilt(high_pass, electrodes_v - electrodes_v.mean())
        output_v = scipy.signal.sosfilt(low_pass, self.gain * (coupled_v + noise_v))
        return quantise(output_v, bits=self.bits, span=self.supply_v) + (1 << (self.bits - 1))


@dataclass(frozen=True, kw_only=True)
class Accelerometer:
    """One axis of a digital MEMS accelerometer, with its published range, resolution and noise.

    The noise is confined to the 10 Hz in which it was measured. The signal is not filtered, since
    the thesis gives neither the order nor the delay of the part's own low-pass.
    """

    range_g: float = 2.0
    bits: int = 14
    noise_g_rms: float = 0.69e-3
    noise_band_hz: float = 10.0

    def convert(self, acceleration_g: Floats, rate_hz: float, rng: np.random.Generator) -> Ints:
        """Signed codes, one per input sample."""
        noise_g = band_noise(
            rng, len(acceleration_g), rate_hz, (0, self.noise_band_hz), self.noise_g_rms
        )
        return quantise(acceleration_g + noise_g, bits=self.bits, span=2 * self.range_g)


@dataclass(frozen=True, kw_only=True)
class CapacitiveBcg:
    """Two insulated electrodes whose gaps move with the head (He, section 2.3).

    Published: 4 pF into 5 Gohm, two twin-T notches at 60 Hz, one in each lead, a gain of 40 dB,
    46 dB of common-mode feedback, and a digital low-pass at 40 Hz. The thesis gives no sensitivity.
    Ours: an acceleration changes the gap by ``strain_per_g`` across ``bias_v`` of static charge,
    the electrodes match to ``mismatch``, the noise is the two resistors', and the low-pass is of
    fourth order, without delay.
    """

    electrode_f: float = 4e-12
    bias_ohm: float = 5e9
    notch_hz: float = 60.0
    gain: float = 100.0
    feedback_gain: float = 200.0
    low_pass_hz: float = 40.0
    bias_v: float = 0.3
    strain_per_g: float = 1.0
    mismatch: float = 0.05
    supply_v: float = 2.5
    bits: int = 12

    def convert(
        self,
        acceleration_g: Floats,
        common_mode_v: Floats | float,
        rate_hz: float,
        rng: np.random.Generator,
    ) -> Floats:
        """Volts at the output. Below the electrodes' corner of 8 Hz they follow the jerk."""
        if rate_hz <= 8 * self.notch_hz:
            raise InputError(f"the capacitive model needs a rate above {8 * self.notch_hz:g} Hz")
        corner_hz = 1 / (2 * math.pi * self.bias_ohm * self.electrode_f)
        source_v = self.bias_v * self.strain_per_g * (acceleration_g - acceleration_g.mean())
        source_v = source_v + common_mode_v * self.mismatch / (1 + self.feedback_gain)
        density = 2 * 4 * constants.k * 300 * self.bias_ohm
        noise_v = rng.normal(0, math.sqrt(density * rate_hz / 2), len(source_v))
        # The electrode is a high-pass to the signal, and shunts its resistor's noise.
        high_pass, low_pass = (
            scipy.signal.butter(1, corner_hz, kind, fs=rate_hz, output="sos")
            for kind in ("highpass", "lowpass")
        )
        input_v = scipy.signal.sosfilt(high_pass, source_v)
        input_v += scipy.signal.sosfilt(low_pass, noise_v)
        notch = scipy.signal.tf2sos(*scipy.signal.iirnotch(self.notch_hz, _TWIN_T_Q, fs=rate_hz))
        output_v = self.gain * scipy.signal.sosfilt(notch, input_v)
        codes = quantise(output_v, bits=self.bits, span=self.supply_v)
        low_pass = scipy.signal.butter(2, self.low_pass_hz, fs=rate_hz, output="sos")
        smooth = scipy.signal.sosfiltfilt(low_pass, codes.astype(np.float64))
        return np.asarray(smooth * self.supply_v / 2**self.bits, np.float64)


@dataclass(frozen=True, kw_only=True)
class PpgTransimpedance:
    """A transimpedance amplifier whose photodiodes are forward biased by a DAC, and an ADC.

    The diodes' forward current cancels the static light (Winokur, equation 4.1). The resistor and
    both converters are published. Ours: the converters span the 2.5 V supply, the only noise is
    the shot noise of both currents and the resistor's, and the four diodes leak 1 nA at 300 K,
    which rises as a silicon junction's does.
    """

    feedback_ohm: float = 1e6
    saturation_a: float = 1e-9
    temperature_k: float = 300.0
    supply_v: float = 2.5
    dac_bits: int = 16
    bits: int = 12

    def bias_v(self, dac_code: int) -> float:
        return dac_code * self.supply_v / (1 << self.dac_bits)

    def forward_a(self, dac_code: int) -> float:
        thermal_v, nominal_v = (constants.k * k / constants.e for k in (self.temperature_k, 300))
        warming = (thermal_v / nominal_v) ** 3 * math.exp(_GAP_V / nominal_v - _GAP_V / thermal_v)
        return self.saturation_a * warming * math.expm1(self.bias_v(dac_code) / thermal_v)

    def bias_code(self, static_a: float) -> int:
        """The DAC code that firmware would find: the output is nearest to mid-scale with it."""
        half_v = self.supply_v / 2
        codes = range(1 << self.dac_bits)
        return min(codes, key=lambda code: abs(self._output_v(static_a, code) - half_v))

    def convert(
        self, photocurrent_a: Floats, dac_code: int, rate_hz: float, rng: np.random.Generator
    ) -> Ints:
        """Unsigned ADC codes, one per input sample."""
        shot = 2 * constants.e * (np.abs(photocurrent_a) + self.forward_a(dac_code))
        density = shot + 4 * constants.k * self.temperature_k / self.feedback_ohm
        noisy_a = rng.normal(photocurrent_a, np.sqrt(density * rate_hz / 2))
        output_v = self._output_v(0.0, dac_code) + self.feedback_ohm * noisy_a
        codes = quantise(output_v - self.supply_v / 2, bits=self.bits, span=self.supply_v)
        return codes + (1 << (self.bits - 1))

    def _output_v(self, photocurrent_a: float, dac_code: int) -> float:
        residue_a = photocurrent_a - self.forward_a(dac_code)
        return self.bias_v(dac_code) + self.feedback_ohm * residue_a
