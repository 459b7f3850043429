"""Whether the tracked peak is a heart: it must stand out for a while, where motion has none."""

from auricle.hdl.hub.program.motion import DISTORTION, Traces, limited
from auricle.hdl.hub.program.spectra import Spectra, transform
from auricle.hdl.hub.spectrum import POWER
from auricle.hdl.monitor.language import Array
from auricle.hdl.monitor.program.arithmetic import over, size
from auricle.spec.hub import tracker as spec


def centre(values: Array, peak: int) -> int:
    """The position of their centre of mass, about the bin ``peak``."""
    peak -= spec.REACH
    mass = 0
    moment = 0
    for at in range(2 * spec.REACH + 1):
        value = values[peak + at]
        mass += value
        moment = value * at + moment
    return over(moment, mass, spec.POSITION_SHIFT) + (peak << spec.POSITION_SHIFT)


def add_evidence(evidence: int, position: int) -> int:
    peak = position + (1 << spec.POSITION_SHIFT - 1) >> spec.POSITION_SHIFT
    surroundings = _light_near(peak, spec.SURROUNDING_BINS) + spec.FAINT_SURROUNDINGS
    gained = over(_light_near(peak, spec.PEAK_BINS), surroundings, 8) - spec.CONTRAST
    if gained + spec.FADE > 0 and _explained(peak, position):
        gained = -spec.FADE
    evidence += gained
    if evidence < 0 or Traces.roughness > spec.FLICKER:
        return 0
    return limited(evidence, spec.MOST_EVIDENCE)


def _light_near(peak: int, reach: int) -> int:
    total = 0
    for at in range(peak - reach, peak + reach + 1):
        total += Spectra.light[at]
    return total


def _explained(peak: int, position: int) -> int:
    """Whether the axes or their distortion show it, or it is a harmonic of the cadence."""
    transform(DISTORTION, peak)
    if POWER[0] * Spectra.motion_gain >> 15 > spec.DISTORTION_AT_PEAK:
        return 1
    if Spectra.motion[peak] > spec.MOTION_AT_PEAK:
        return 1
    if Spectra.moving > spec.FULL_MOTION // 2:
        cadence = centre(Spectra.motion, Spectra.cadence)
        while position > 0:
            position -= cadence
            if size(position) < spec.NEAR_HARMONIC:
                return 1
    return 0
