"""Whether the tracked peak is a heart: it must stand out for a while, where motion has none."""

from auricle.firmware.common.arithmetic import limited, over
from auricle.firmware.language import Array, State
from auricle.firmware.rate.motion import Traces
from auricle.firmware.rate.spectra import Spectra
from auricle.spec.hub import tracker as spec


class Evidence(State):
    total = 0
    enough = 0
    """Whether the total has been enough since it was last gone."""


class Centre(State):
    mass = 0


def centre(values: Array, peak: int, reach: int) -> int:
    """The position of their centre of mass about the bin ``peak``. It leaves ``Centre.mass``."""
    Centre.mass = 0
    moment = 0
    for at in range(peak - reach, peak + reach + 1):
        Centre.mass += values[at]
        moment += Centre.mass
    return (peak + reach + 1 << spec.POSITION_SHIFT) - over(
        moment, Centre.mass, spec.POSITION_SHIFT
    )


def add_evidence(peak: int, position: int) -> None:
    centre(Spectra.light, peak, spec.SURROUNDING_BINS)
    surroundings = Centre.mass + spec.FAINT_SURROUNDINGS
    centre(Spectra.light, peak, spec.PEAK_BINS)
    gained = over(Centre.mass, surroundings, 8) - spec.CONTRAST
    if gained + spec.FADE > 0 and _explained(peak, position):
        gained = -spec.FADE
    Evidence.total = limited(Evidence.total + gained, spec.MOST_EVIDENCE)
    if Evidence.total > spec.ENOUGH_EVIDENCE:
        Evidence.enough = 1
    if Evidence.total <= 0 or Traces.roughness > spec.FLICKER:
        forget_evidence()


def forget_evidence() -> None:
    Evidence.total = 0
    Evidence.enough = 0


def _explained(peak: int, position: int) -> bool:
    """Whether motion has power or a line there, or a harmonic that lies or aliases there."""
    if Spectra.motion[Spectra.cadence] <= spec.MOVING:
        return False
    feet = Spectra.motion[peak - spec.FOOT_BINS] + Spectra.motion[peak + spec.FOOT_BINS]
    motion = (Spectra.motion[peak + peak] >> spec.SWING_SHIFT) + Spectra.motion[peak]
    if motion > spec.MOTION_AT_PEAK or Spectra.motion[peak] > feet:
        return True
    cadence = centre(Spectra.motion, Spectra.cadence, spec.REACH)
    alias = (spec.POINTS << spec.POSITION_SHIFT) - position
    return _near_multiple(position, cadence >> 1) or _near_multiple(alias, cadence)


def _near_multiple(position: int, spacing: int) -> bool:
    while position >= spec.NEAR_HARMONIC:
        position -= spacing
    return position + spec.NEAR_HARMONIC > 0
