"""A seeded synthetic subject whose beat times and intervals are known exactly."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from auricle.golden import wrist
from auricle.golden.analog.discrete_front_ends import Accelerometer
from auricle.golden.analog.imperfections import band_noise
from auricle.golden.manoeuvres import REST, Manoeuvre, follow
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

RATE_HZ = 1000.0
BCG_BAND_HZ = (1.0, 10.0)

# P, Q, R, S and T as (time from R in s, width in s, height over R's), at 60 beats a minute.
_ECG_WAVES = (
    (-0.160, 0.022, 0.12),
    (-0.028, 0.008, -0.12),
    (0.0, 0.010, 1.0),
    (0.028, 0.008, -0.20),
    (0.280, 0.045, 0.28),
)
_BEAT_SPAN_S = (-0.3, 0.7)
# The arterial pulse's turning points and tail, as (time from its steepest rise in s, height).
_PULSE = ((-0.07, 0.0), (0.07, 1.0), (0.27, 0.55), (0.35, 0.6), (0.65, 0.2), (1.1, 0.0))
# Winokur's equation 2.10, SpO2 = C1 - C2 x ratio of ratios. The constants are ours.
_SPO2_C1, _SPO2_C2 = 110.0, 25.0
_PRESSURE_C2_MMHG = 100.0  # Ours too, in pressure = C1 - C2 ln(PTT).
_STEPS_HZ = 1.8


@dataclass(frozen=True, kw_only=True)
class Subject:
    """A standing person. The fields without defaults are those of Table 5.1 in He's thesis.

    ``nsde`` is the BCG's scatter about its average beat, over the J amplitude, as seen through the
    accelerometer. The defaults, and the shapes of the waves, are ours. ``rr_scatter`` and
    ``rr_breathing`` vary the beat interval, as fractions of it: at random, and with each breath.
    ``ptt_ms`` runs from J to the pulse's steepest rise. ``perfusion`` and ``light_breathing`` are
    the swings of the infrared light with the pulse and with a breath, as fractions of it.
    ``map_mmhg`` is the mean arterial pressure at which ``ptt_ms`` holds.
    """

    heart_rate_bpm: float
    rj_ms: float
    i_mg: float
    j_mg: float
    k_mg: float
    nsde: float
    ij_ms: float = 70.0
    r_wave_v: float = 1e-3
    rr_scatter: float = 0.02
    rr_breathing: float = 0.04
    breaths_per_minute: float = 14.0
    mains_hz: float = 60.0
    mains_v: float = 0.2e-3
    muscle_v_rms: float = 15e-6
    electrode_offset_v: float = 0.05
    ptt_ms: float = 100.0
    spo2_percent: float = 97.0
    perfusion: float = 0.01
    light_breathing: float = 0.002
    map_mmhg: float = 90.0

    def __post_init__(self) -> None:
        if not 20 <= self.heart_rate_bpm <= 250:
            raise InputError(f"heart_rate_bpm is {self.heart_rate_bpm}; give 20 to 250")
        if not 0 < self.ij_ms < self.rj_ms <= 400:
            raise InputError("a subject needs 0 < ij_ms < rj_ms <= 400")
        if not 0 <= self.spo2_percent <= 100:
            raise InputError(f"spo2_percent is {self.spo2_percent}; give 0 to 100")

    @property
    def ratio_of_ratios(self) -> float:
        return (_SPO2_C1 - self.spo2_percent) / _SPO2_C2


SUBJECTS = {
    f"H{number:03}": Subject(heart_rate_bpm=bpm, rj_ms=rj, i_mg=i, j_mg=j, k_mg=k, nsde=nsde)
    for number, (bpm, rj, i, j, k, nsde) in enumerate(
        (
            (100, 159, -1.5, 3.9, -2.0, 0.41),
            (90, 166, -1.6, 3.4, -2.6, 0.41),
            (95, 157, -1.4, 3.8, -2.6, 0.42),
            (68, 160, -0.6, 3.3, -2.8, 0.37),
            (71, 132, -0.2, 4.7, -5.8, 0.33),
            (70, 153, -4.3, 6.0, -5.6, 0.35),
            (65, 159, -3.3, 5.4, -2.9, 0.24),
            (73, 187, -2.4, 3.0, -1.7, 0.47),
            (60, 184, -1.4, 4.5, -3.5, 0.34),
            (67, 169, -0.8, 2.6, -1.7, 0.29),
            (73, 188, -2.4, 2.7, -0.9, 0.45),
            (76, 143, -0.3, 3.6, -2.2, 0.43),
            (78, 201, -0.5, 3.1, -1.3, 0.48),
        ),
        start=1,
    )
}
MEAN_SUBJECT = Subject(heart_rate_bpm=76, rj_ms=166, i_mg=-1.6, j_mg=3.8, k_mg=-2.7, nsde=0.38)


@dataclass(frozen=True, kw_only=True)
class Body:
    """What the sensors are exposed to, at ``RATE_HZ``, and when each R wave truly peaks.

    ``red`` and ``ir`` are the light that the tissue returns, about 1. It falls as a pulse arrives.
    ``wrist_g`` has a row for each of three axes, if they were asked for or there is a cadence.
    The fields after ``r_peaks_s`` are the truth at each of those beats.
    """

    electrodes_v: Floats
    acceleration_g: Floats
    red: Floats
    ir: Floats
    wrist_g: Floats | None = None
    r_peaks_s: Floats
    rj_ms: Floats
    ptt_ms: Floats
    j_mg: Floats
    map_mmhg: Floats
    spo2_percent: Floats


def synthesize(
    subject: Subject,
    *,
    duration_s: float,
    rng: np.random.Generator,
    manoeuvre: Manoeuvre = REST,
    axes: bool = False,
) -> Body:
    """The subject's chest ECG, vertical head acceleration with gravity, and PPG."""
    if not duration_s >= 1:
        raise InputError(f"duration_s is {duration_s}; give at least 1")
    time_s = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    breath = np.sin(2 * np.pi * (subject.breaths_per_minute / 60 * time_s + rng.random()))
    r_peaks_s = _beat_times(subject, follow(manoeuvre.heart_rate, time_s), breath, rng)
    later_ms, stroke = follow(manoeuvre.rj_ms, r_peaks_s), follow(manoeuvre.stroke, r_peaks_s)
    map_mmhg = subject.map_mmhg * follow(manoeuvre.pressure, r_peaks_s)
    ptt_ms = subject.ptt_ms * np.exp((subject.map_mmhg - map_mmhg) / _PRESSURE_C2_MMHG)
    spo2_percent = subject.spo2_percent + follow(manoeuvre.spo2_points, time_s)
    # A stride shakes the head by hundreds of mG, and with it the electrodes and the optics.
    vigour = follow(manoeuvre.walking, time_s)
    phase, wrist_g, shaken = _gait(manoeuvre, time_s, vigour, rng, axes=axes)
    stride = vigour * (np.sin(phase) + 0.4 * np.sin(2 * phase + 1))

    ecg, bcg_mg = np.zeros_like(time_s), np.zeros_like(time_s)
    bcg_beat = _bcg_beat(subject)
    lengths = follow(manoeuvre.beat_length, r_peaks_s)
    for r_s, later_s, size, length in zip(r_peaks_s, later_ms / 1e3, stroke, lengths, strict=True):
        span = slice(*np.searchsorted(time_s, r_s + np.array(_BEAT_SPAN_S)))
        ecg[span] += _ecg_beat(subject, time_s[span] - r_s, length)
        bcg_mg[span] += size * np.nan_to_num(bcg_beat(time_s[span] - r_s - later_s))

    electrodes_v = (
        subject.r_wave_v * (ecg * (1 + 0.08 * breath) + 0.1 * breath + 0.3 * stride)
        + subject.mains_v * np.sin(2 * np.pi * (subject.mains_hz * time_s + rng.random()))
        + band_noise(rng, len(time_s), RATE_HZ, (20, 200), subject.muscle_v_rms)
        + subject.electrode_offset_v
    )
    # The published scatter includes the accelerometer's noise; the body's sway is the rest.
    scatter_g = subject.nsde * subject.j_mg * 1e-3
    sway_g = np.sqrt(max(scatter_g**2 - Accelerometer().noise_g_rms ** 2, 0))
    acceleration_g = (
        1
        + 1e-3 * (bcg_mg * (1 + 0.1 * breath) + 2 * breath + 200 * stride)
        + band_noise(rng, len(time_s), RATE_HZ, BCG_BAND_HZ, sway_g)
    )
    # Beer and Lambert's law. A breath moves other tissue, which is the same in each colour.
    rj_ms = subject.rj_ms + later_ms
    edges_s = r_peaks_s + (rj_ms + ptt_ms) / 1e3
    arterial = subject.perfusion * _pulse_wave(subject, time_s, edges_s, lengths)
    other = subject.light_breathing / 2 * breath + 0.005 * stride * (
        manoeuvre.movement is wrist.GAIT
    )
    return Body(
        electrodes_v=electrodes_v,
        acceleration_g=acceleration_g,
        red=np.exp((spo2_percent - _SPO2_C1) / _SPO2_C2 * arterial - other - shaken[0]),
        ir=np.exp(-arterial - other - shaken[1]),
        wrist_g=wrist_g,
        r_peaks_s=r_peaks_s,
        rj_ms=rj_ms,
        ptt_ms=ptt_ms,
        j_mg=subject.j_mg * stroke,
        map_mmhg=map_mmhg,
        spo2_percent=np.interp(r_peaks_s, time_s, spo2_percent),
    )


def _gait(
    manoeuvre: Manoeuvre, time_s: Floats, vigour: Floats, rng: np.random.Generator, *, axes: bool
) -> tuple[Floats, Floats | None, Floats]:
    """The steps' phase, the wrist's axes, and the fractions by which its motion dims each light."""
    phase, still = 2 * np.pi * _STEPS_HZ * time_s, np.zeros(2)
    if not (axes or manoeuvre.cadence):
        return phase, None, still
    (rng,) = rng.spawn(1)  # So that the other signals are the same with axes as without.
    if manoeuvre.cadence:
        phase = wrist.step_phase(follow(manoeuvre.cadence, time_s) / 60, RATE_HZ, rng)
    motion = wrist.motion_g(manoeuvre.movement, phase, vigour, RATE_HZ, rng)
    sensed = wrist.sensed_g(motion, vigour, RATE_HZ, rng)
    if not manoeuvre.cadence:
        return phase, sensed, still
    strain = vigour * wrist.strain(manoeuvre.movement, phase, RATE_HZ, rng)
    return phase, sensed, wrist.artefacts(motion, RATE_HZ) + strain


def _beat_times(
    subject: Subject, haste: Floats, breath: Floats, rng: np.random.Generator
) -> Floats:
    mean_s = 60 / subject.heart_rate_bpm / haste
    times_s = []
    r_s = rng.uniform(0.3, 0.8)
    while r_s < (len(breath) - 1) / RATE_HZ:
        times_s.append(r_s)
        now = int(r_s * RATE_HZ)
        change = rng.normal(0, subject.rr_scatter) - subject.rr_breathing * breath[now]
        r_s += mean_s[now] * max(1 + change, 0.5)
    return np.array(times_s)


def _pulse_wave(subject: Subject, time_s: Floats, edges_s: Floats, lengths: Floats) -> Floats:
    """The arteries' volume, from -0.5 to 0.5. Beats before the first leave their tails."""

    @cache
    def shape(length: float) -> tuple[Floats, "scipy.interpolate.PchipInterpolator"]:
        lags_s, heights = np.array(_PULSE).T
        lags_s[2:] *= length * np.sqrt(60 / subject.heart_rate_bpm)
        knots_s = [lags_s[0] - 1, *lags_s, lags_s[-1] + 1]
        return lags_s, scipy.interpolate.PchipInterpolator(
            knots_s, [0, *heights, 0], extrapolate=False
        )

    volume = np.zeros_like(time_s)
    earlier_s = edges_s[0] - np.arange(1, 5) * 60 / subject.heart_rate_bpm
    lengths = np.pad(lengths, (len(earlier_s), 0), "edge")
    for edge_s, length in zip((*earlier_s, *edges_s), lengths, strict=True):
        lags_s, beat = shape(length)
        span = slice(*np.searchsorted(time_s, edge_s + lags_s[[0, -1]]))
        volume[span] += beat(time_s[span] - edge_s)
    return np.asarray((volume - volume.min()) / (np.ptp(volume) or 1) - 0.5, np.float64)


def _ecg_beat(subject: Subject, lag_s: Floats, length: float) -> Floats:
    at_s, width_s, height = np.array(_ECG_WAVES).T
    # P and T draw in with the square root of the beat interval; the QRS complex does not.
    stretch = np.ones(len(at_s))
    stretch[[0, -1]] = length * np.sqrt(60 / subject.heart_rate_bpm)
    distance = (lag_s[:, np.newaxis] / stretch - at_s) / width_s
    beat: Floats = np.exp(-0.5 * distance**2) @ height
    return beat


def _bcg_beat(subject: Subject) -> "scipy.interpolate.PchipInterpolator":
    """A curve whose turning points are exactly H, I, J, K and L, in mG against seconds after R."""
    ij, j_mg = subject.ij_ms, subject.j_mg
    from_j_ms = np.array([-ij - 130, -ij - 60, -ij, 0, 75, 160, 260])
    heights_mg = [0, 0.2 * j_mg, subject.i_mg, j_mg, subject.k_mg, 0.3 * j_mg, 0]
    return scipy.interpolate.PchipInterpolator(
        (subject.rj_ms + from_j_ms) / 1e3, heights_mg, extrapolate=False
    )
