"""What a synthetic subject can be put through.

The protocols' timing, the 30 ms by which a Valsalva lengthens RJ, the dip 10 s after standing up
and the cold pressor's 25 to 30% come from He's and Winokur's theses. The other sizes are ours.
"""

from dataclasses import dataclass

import numpy as np

from auricle.golden import wrist
from auricle.spec.arrays import Floats

Knots = tuple[tuple[float, float], ...]
"""Times in seconds with their values, joined by straight lines. The first and last values last."""


@dataclass(frozen=True, kw_only=True)
class Manoeuvre:
    """Changes from a subject at rest: factors, or offsets where the name has a unit.

    ``walking`` is 1 for a full stride, and more in a run. With a ``cadence``, in steps a minute,
    the lights are on a wrist that makes the ``movement``.
    ``beat_length`` draws in the ECG's P and T waves and the pulse's tail.
    """

    duration_s: float = 120.0
    heart_rate: Knots = ((0, 1),)
    pressure: Knots = ((0, 1),)
    stroke: Knots = ((0, 1),)
    rj_ms: Knots = ((0, 0),)
    spo2_points: Knots = ((0, 0),)
    walking: Knots = ((0, 0),)
    cadence: Knots = ()
    movement: wrist.Movement = wrist.GAIT
    beat_length: Knots = ((0, 1),)


def follow(knots: Knots, time_s: Floats) -> Floats:
    return np.interp(time_s, *np.array(knots, np.float64).T)


REST = Manoeuvre()
MANOEUVRES = {
    # Strain from 40 to 60 s, with the pressure's four stages.
    "valsalva": Manoeuvre(
        duration_s=100,
        heart_rate=((40, 1), (43, 0.95), (60, 1.3), (63, 1.3), (69, 0.85), (85, 1)),
        pressure=((40, 1), (42, 1.2), (50, 0.85), (60, 0.95), (62, 0.75), (68, 1.25), (85, 1)),
        stroke=((40, 1), (52, 0.7), (62, 0.7), (68, 1.15), (85, 1)),
        rj_ms=((40, 0), (54, 30), (61, 30), (68, -5), (85, 0)),
    ),
    # Two minutes supine, then two at 75 degrees.
    "tilt": Manoeuvre(
        duration_s=240,
        heart_rate=((120, 0.85), (135, 1.05), (170, 1)),
        pressure=((120, 0.97), (128, 0.9), (150, 1)),
        stroke=((120, 1.2), (135, 1)),
        rj_ms=((120, -25), (135, 0)),
    ),
    # Standing up at 30 s shakes the head as a step does.
    "sit_to_stand": Manoeuvre(
        duration_s=80,
        heart_rate=((30, 0.92), (41, 1.25), (52, 1)),
        pressure=((30, 1), (40, 0.78), (50, 1)),
        stroke=((30, 1.1), (40, 0.85), (50, 1)),
        rj_ms=((30, 0), (38, 12), (50, -2)),
        walking=((30, 0), (30.3, 0.6), (31.2, 0.6), (31.5, 0)),
    ),
    # A hand in iced water from 40 to 130 s.
    "cold_pressor": Manoeuvre(
        duration_s=180,
        heart_rate=((40, 1), (60, 1.12), (130, 1.05), (150, 1)),
        pressure=((40, 1), (85, 1.28), (130, 1.28), (165, 1.03)),
        rj_ms=((40, 0), (130, -3), (150, -10)),
    ),
    # From 100% to 70%, for a subject who rests at 97%.
    "desaturation": Manoeuvre(
        duration_s=160,
        heart_rate=((20, 1), (140, 1.2)),
        spo2_points=((20, 3), (140, -27)),
    ),
    "walk": Manoeuvre(
        duration_s=100,
        heart_rate=((35, 1), (50, 1.25), (65, 1.25), (85, 1)),
        walking=((35, 0), (36, 1), (64, 1), (65, 0)),
    ),
    # A walk from 20 s and a run from 50 to 160 s. The mean subject's heart passes the cadence
    # near 105 s, on its way from 76 to 175 beats a minute.
    "run": Manoeuvre(
        duration_s=180,
        heart_rate=((20, 1), (50, 1.25), (80, 1.75), (140, 2.3), (160, 2.3), (180, 2.0)),
        beat_length=((20, 1), (50, 0.89), (80, 0.76), (140, 0.66), (160, 0.66), (180, 0.71)),
        walking=((20, 0), (22, 1), (50, 1), (54, 2.5), (157, 2.5), (162, 0)),
        cadence=((50, 112), (54, 148), (157, 154), (162, 120)),
    ),
}


def _sport(movement: wrist.Movement, per_minute: float, haste: float) -> Manoeuvre:
    """It starts at once at 30 s and stops at 110 s. The heart takes most of a minute to follow."""
    rise = ((30, 0), (45, 0.55), (65, 0.88), (110, 1), (140, 0.55))
    return Manoeuvre(
        duration_s=140,
        heart_rate=tuple((at_s, 1 + share * (haste - 1)) for at_s, share in rise),
        beat_length=tuple((at_s, (1 + share * (haste - 1)) ** -0.5) for at_s, share in rise),
        walking=((30, 0), (30.3, 1), (110, 1), (110.5, 0)),
        cadence=((0, per_minute),),
        movement=movement,
    )


SPORTS = {
    "burpees": _sport(wrist.BURPEES, 15, 2.2),
    "push_ups": _sport(wrist.PUSH_UPS, 36, 1.8),
    "skipping": _sport(wrist.SKIPPING, 125, 2.1),
    "cycling": _sport(wrist.CYCLING, 85, 1.9),
    "typing": _sport(wrist.TYPING, 60, 1.05),
}
