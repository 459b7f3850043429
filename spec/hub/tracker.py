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

# Roughness is how far light strays from its level, after its gain, summed between two rates.
MOST_ROUGHNESS = 1023
FLAT = 100
FLICKER = 4 * MEAN_SIZE * MEASURE_EVERY // BLOCK
"""Rougher light changes too fast for a pulse, though it may alias to one."""

# A value that is doubted is divided by 1 + doubt / HALVING_DOUBT.
HALVING_DOUBT = 4
MOST_DOUBT = 255

# The canceller predicts each light from the axes' last half second.
TAPS = 18
TAP_SHIFT = 5
LEARNING = 348
ENERGY_SHIFT = 7
"""The taps' energy, shifted by this, is the doubt that normalises the learning."""
LEAK = 63 << 9
"""What is left of a weight after 2 s, with 15 fractional bits."""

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
HALF_BINS_A_RATE = round(2**17 / HALF_RATES_A_BIN)
"""With 15 fractional bits."""

FAINT_LIGHT = 4096
"""Is added to a light's total power, so that a faint channel counts for less."""
FULL_LIGHT = 1023
LIGHT_SHIFT = 2
"""A channel's bins add up to nearly ``FULL_LIGHT``, shifted left twice by this."""
FULL_MOTION = 256
FAINT_MOTION = 750

# The doubts of a bin, in 1/256. Those for motion are for each unit of it.
TILT = 192
"""For each bin from 0. It undoes some of the rise with frequency that a change of level has."""
MOTION_DOUBT = 128
MOST_MOTION = 32
"""More motion at a bin adds no doubt, since a heart may beat at the cadence."""
SWING_DOUBT = 112
"""For motion at twice the rate. An arm swings at half the cadence."""
THIRD_SWING_DOUBT = 64
"""For motion at two thirds of the rate, where the swing has its third harmonic."""
SLOW_DOUBT = 600
"""For each bin under the knee, since a heart is seldom slow in hard exercise."""
KNEE_BIN = 37
STILLNESS_SHIFT = 5
"""Stillness, shifted by this, is the doubt that lowers the knee."""

# A line is credited with its second and third harmonics, and its double is debited.
FOOT_BINS = 3
FOOT = 3 << 13
"""A line's height is over this part, with 15 fractional bits, of the sum of its two feet."""
HARMONIC_GAIN = 80
"""The credit is at most this many heights."""
SWINGING = 200
"""A line with this much motion at twice its rate has no credit."""
DEBIT = 10 << 10

# The belief is blurred, given a floor for jumps, and multiplied by the likelihood.
FULL_LIKELIHOOD = 24_000
FAINT_LIKELIHOOD = 20
LEAST_LIKELIHOOD = 640
HIDDEN_LIKELIHOOD = 28
"""For each unit of motion at a bin, which could hide a heart there."""
FULL_BELIEF = 1 << 21
FAINT_BELIEF = 128
BLUR = 24_000
"""The weight of a new bin in a one-pole filter, with 15 fractional bits."""
BLURS = 2
JUMP = 700
JUMP_TO_MOTION = 12
CLEAR_OF_MOTION = 10
"""A bin with less motion, at its rate and twice that, has the floor ``JUMP``."""
REACH = 3
"""A peak is placed at the centre of this many bins on each side."""
LEAD_SHIFT = 2
"""A rate is carried on by this part of its last step, since the belief lags."""
MOST_STEP = 4 << POSITION_SHIFT
"""A rate that moves by more is on a new track."""

# Evidence grows by how far the peak's share of its surroundings, in 1/256, is over CONTRAST.
PEAK_BINS = 2
SURROUNDING_BINS = 9
FAINT_SURROUNDINGS = 300
CONTRAST = 138
MOST_EVIDENCE = 480
ENOUGH_EVIDENCE = 150
"""Confidence begins over this, and lasts until the evidence is gone."""
FADE = 12
"""Evidence falls by at least this while motion could explain the peak."""
MOVING = FULL_MOTION // 2
"""Fainter motion explains nothing. It may be the heart's own."""
MOTION_AT_PEAK = 32
SWING_SHIFT = 3
"""Motion at twice the peak's rate counts towards that, after this shift."""
NEAR_HARMONIC = 80
"""A difference of positions, which is 3.7 bpm."""
SLOWEST_RATE = 37 << RATE_SHIFT
FASTEST_RATE = 215 << RATE_SHIFT


def cosines() -> Ints:
    """One turn, from the middle of each phase."""
    return np.array(np.rint(127 * np.cos(2 * np.pi * (np.arange(PHASES) + 0.5) / PHASES)), np.int64)
