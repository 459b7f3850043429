"""Whether the tracked peak is a heart: it must stand out for a while, where motion has none."""

from auricle.hdl.hub.program.motion import Traces, limited
from auricle.hdl.hub.program.spectra import Spectra
from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program.arithmetic import over, size
from auricle.spec.hub import tracker as spec


class Centre(State):
    mass = 0


def centre(values: Array, peak: int, reach: int) -> int:
    """The position of their centre of mass about the bin ``peak``. It leaves ``Centre.mass``."""
    Centre.mass = 0
    moment = 0
    at = peak - reach
    while at <= peak + reach:
        Centre.mass = values[at] + Centre.mass
        moment += Centre.mass
        at += 1
    return (at << spec.POSITION_SHIFT) - over(moment, Centre.mass, spec.POSITION_SHIFT)


def add_evidence(evidence: int, peak: int, position: int) -> int:
    centre(Spectra.light, peak, spec.SURROUNDING_BINS)
    surroundings = Centre.mass + spec.FAINT_SURROUNDINGS
    centre(Spectra.light, peak, spec.PEAK_BINS)
    gained = over(Centre.mass, surroundings, 8) - spec.CONTRAST

    # Motion could explain the peak if it has power there, or if the cadence has a harmonic there.
    if Spectra.motion[Spectra.cadence] > spec.FULL_MOTION // 2:
        cadence = centre(Spectra.motion, Spectra.cadence, spec.REACH)
        while position >= spec.NEAR_HARMONIC:
            position -= cadence
    if gained + spec.FADE > 0 and (
        size(position) < spec.NEAR_HARMONIC or Spectra.motion[peak] > spec.MOTION_AT_PEAK
    ):
        gained = -spec.FADE
    evidence += gained
    if evidence < 0 or Traces.roughness > spec.FLICKER:
        return 0
    return limited(evidence, spec.MOST_EVIDENCE)
