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

# The canceller predicts each light from the axes' last half second.
TAPS = 18
TAP_SHIFT = 5
LEARNING = 1392
ENERGY_SHIFT, LEAST_ENERGY, MOST_ENERGY = 7, 4, 259
"""The step is ``LEARNING`` over the taps' energy, shifted by the first and kept in range."""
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
BINS, LIGHT_BINS = 80, 128
"""The light's spectrum goes on past the fastest heart, to show harmonics."""
POSITION_SHIFT = 6
"""A position is in 1/64 of a bin."""
HALF_RATES_A_BIN = (2 * 60 * SAMPLE_HZ << RATE_SHIFT) // (BLOCK * POINTS)
HALF_BINS_A_RATE = round(2**17 / HALF_RATES_A_BIN)
"""With 15 fractional bits."""

# Each spectrum is scaled, and then taken in eighths of a bit: a power that doubles gains 8.
FULL_LIGHT, FAINT_LIGHT = 4095, 4096
"""A light's bins add up to nearly the first, less if its power is not well over the second."""
FULL_MOTION, FAINT_MOTION = 2047, 750
"""Likewise for the motion's strongest bin."""
FOOT_BINS = 3
"""A line's feet lie so far to each side."""
MOST_BEND, MOST_ABRUPT = (1 << 14) - 1, 96
RISE_SAMPLES = 5
"""No pulse rises in less."""

# The belief adds up to at most FULL_BELIEF.
FULL_BELIEF, FAINT_BELIEF, LEAST_BELIEF = 1 << 21, 65, 4
UNLIKELIEST = 13 * 8
"""No rate is less likely than the likeliest by more eighths of a bit."""
JUMP_SHIFT = 7
"""The chance of a jump to any one rate is at most one in two to this power."""
FAINT_BIN, UNBELIEVED_SHIFT = 24, 9
"""A rate with less light, and under one part in 2 ** the second of the belief, is not weighed."""
SCORE_SHIFT = 4
"""The networks' outputs have so many more bits than eighths of a bit."""
REACH = 3
"""The rate is the centre of this many bins on each side of the belief's median. Time spreads the
belief as far."""
MOST_STEP = 4 << POSITION_SHIFT
"""A rate that moves by more is on a new track."""
OLDEST_TRACK = 12
MOVING = 64
"""Fainter motion explains nothing. It may be the heart's own."""
MOTION_AT_PEAK = 48
EVEN_MOTION = 96
"""Motion whose bins add up to more is not all in a few lines, so it explains a line less."""
NEAR_HARMONIC = 80
"""A difference of positions, which is 3.7 bpm."""

# Whatever the verdict's network says, a rate is not confident outside these limits.
LEAST_OWN_LINE = 16
"""A track must have stood out where motion cannot explain it, as a clean pulse does in 2 rates."""
MOST_RIVAL, RIVAL_FADE = 16, 2
"""A rival may stand 6 dB over its feet. One that has gone fades by the second at each rate."""
PRETENDER = MOST_RIVAL + 4 * RIVAL_FADE
"""Jolts or a lamp count as a rival of this height, so they are remembered for a few rates."""
JOLT_ABRUPTNESS, JOLT_CREST = 36, 35
"""Light jolts if a sample takes it over half as far as a rise does, and that is rare."""
LINE_IN_HISS = 28
"""If such samples are not rare, the light is mostly hiss, and a line must have stood this high."""
LAMP_CALM, LAMP_SKEW, LAMP_STEP, LAMP_DROP = 48, 24, 14, 7
"""On a sensor at rest, a lamp or a tone is as steep up as down, and steadier than a heart. Its
second harmonic is under about a quarter of it: a drop of the last of these plus half its bin."""
SLOWEST_RATE = 37 << RATE_SHIFT
FASTEST_RATE = 215 << RATE_SHIFT
CLEAR_LINE = 24
"""A rate that stands so far over its feet is plain enough for another witness to vouch for."""
STILL_BELIEVED = -8
"""Such a rate also stays confident until the verdict's score is this low, which halves its odds."""


def chances() -> Ints:
    """For each eighth of a bit under certainty, with 15 fractional bits."""
    return np.array(32767 * 2 ** (-np.arange(UNLIKELIEST + 1) / 8), np.int64)


def cosines() -> Ints:
    """One turn, from the middle of each phase."""
    return np.array(np.rint(127 * np.cos(2 * np.pi * (np.arange(PHASES) + 0.5) / PHASES)), np.int64)
