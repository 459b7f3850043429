"""The hub's rate tracker: a heart rate every 2 s from light and acceleration, in motion."""

import numpy as np

from auricle.spec.arrays import Ints

SAMPLE_HZ = 50
FIRST_MEASURED = 393
"""The sample after which the first rate is measured."""
MEASURE_EVERY = 100
RATE_SHIFT = 6
"""Rates are in 1/64 bpm."""

# Each block of samples gives one change of level, which a gain brings to a set mean size.
BLOCK = 4
CHANGE_SHIFT = 3
MOST_CHANGE = (1 << 15) - 1
MEAN_SIZE = 96
MOST_SIZE = 255
FIRST_GAIN = 1 << 14
MOST_GAIN = 3 << 18
"""Gains have 15 fractional bits. This one brings a pulse of about 15 counts to full size."""
GAIN_SPEED = 21
MOST_LEVEL = 4 * MEAN_SIZE
GRAVITY_SHIFT = 7
LEAST_GRAVITY = 16
"""The axes' gain stops rising when they change by about 1/64 of gravity, whatever their unit."""
DRIFT_SHIFT = 2
MOST_ROUGHNESS = 1023
FLICKER = 4 * MEAN_SIZE * MEASURE_EVERY // BLOCK
"""More roughness than this in 2 s is light too fast for a pulse, which may alias to one."""

# The canceller predicts each light from the axes' last half second.
TAPS = 18
TAP_SHIFT = 5
LEAST_ENERGY = 300
LEARNING = 205
LEARNING_SHIFT = 10
LEAK_SHIFT = 6

# A spectrum is of the last 7.36 s. Its bins are 2.93 bpm apart.
WINDOW = 92
POINTS = 256
SAMPLE_BITS = 10
MOST_SAMPLE = (1 << SAMPLE_BITS - 1) - 1
PHASES = 64
SUM_SHIFT = 8
POWER_SHIFT = 9
FIRST_BIN = 3
SLOWEST_BIN = 9
BINS = 80
POSITION_SHIFT = 6
"""A position is in 1/64 of a bin."""
HALF_RATES_A_BIN = (2 * 60 * SAMPLE_HZ << RATE_SHIFT) // (BLOCK * POINTS)
BINS_A_RATE = round(2**16 / HALF_RATES_A_BIN)
"""With 15 fractional bits."""

FAINT_LIGHT = 4096
"""Is added to a light's total power, so that a faint channel counts for less."""
FULL_MOTION = 256
FAINT_MOTION = 400

# A bin's power is divided by 1 + doubt / 16.
NO_DOUBT = 16
MOST_DOUBT = 255
TILT = 192
"""The doubt at bin 256 at rest. It undoes the rise with frequency that a change of level has."""
CADENCE_DOUBT = 6
SWING_DOUBT = 72
"""At half the rate of the strongest motion, where an arm swings."""
KNEE_BIN = 24
VIGOUR_BINS = 14
SLOW_DOUBT = 8
"""In motion, for each bin under the knee. Vigour raises the knee."""
HARMONIC_GAIN = 4
"""At rest, a rate is credited with its harmonics up to this many times its own power."""

FULL_LIKELIHOOD = 24_000
FAINT_LIKELIHOOD = 8
UNLIKELY_SHIFT = 3
FULL_BELIEF = 1 << 21
FAINT_BELIEF = 128
BLUR = 21_000
BLURS = 2
JUMP = 480
JUMP_TO_MOTION = 8
CLEAR_OF_MOTION = 2
REACH = 3
"""A peak is placed at the centre of this many bins on each side."""
LEAD_SHIFT = 2
MOST_STEP = 4 << POSITION_SHIFT
"""A rate that moves by more is on a new track."""

# Evidence grows by how far the peak's share of its surroundings, in 1/256, is over CONTRAST.
PEAK_BINS = 2
SURROUNDING_BINS = 9
FAINT_SURROUNDINGS = 400
CONTRAST = 133
MOST_EVIDENCE = 512
ENOUGH_EVIDENCE = 100
FADE = 10
"""Evidence falls by at least this while motion could explain the peak."""
MOTION_AT_PEAK = 64
DISTORTION_AT_PEAK = 10
NEAR_HARMONIC = 80
SLOWEST_RATE = 37 << RATE_SHIFT
FASTEST_RATE = 215 << RATE_SHIFT


def cosines() -> Ints:
    """One turn, from the middle of each phase."""
    return np.array(np.rint(127 * np.cos(2 * np.pi * (np.arange(PHASES) + 0.5) / PHASES)), np.int64)
