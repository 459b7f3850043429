"""The constants with which the monitor finds the heart in a BCG alone.

Samples are added up into *strides* of 16 ms, and the envelope into *bins* of 48 ms.
"""

from auricle.spec.monitor import FILTER_DELAY, RATE_SHIFT, SAMPLE, STEP_HZ
from auricle.spec.ptt_processor.extended import WINDOW_WORDS

STRIDE = 4
BIN_STRIDES = 3
BIN = BIN_STRIDES * STRIDE

# The filter that is matched to J, which is two strides wide, between the troughs I and K.
J_FLANK = 5
J_DELAY = ((2 * J_FLANK + 5) * STRIDE - 1) * SAMPLE // 2 + FILTER_DELAY
"""From J to the time that its peak is given, in steps."""
SHORTEST_PTT, LONGEST_PTT = STEP_HZ // 50, 2 * STEP_HZ // 5
"""How long before a pulse its J may lie, in steps."""
J_REACH, LATEST_J = WINDOW_WORDS * SAMPLE, 16 * STEP_HZ // 25
"""How long after R the PTT processor looks for J, and how late a taller wave is looked for."""

# That filter's peaks. A height is in sixteenths of the mean of about the last 2 ** PEAK_SHIFT.
PEAK_SHIFT = 5
LOWEST_PEAK, USUAL_PEAK, TALL_PEAK, HIGHEST_PEAK = 8, 14, 16, 48

# Chains of those peaks, in samples.
SHORTEST_BEAT, LONGEST_BEAT = 70, 500
PEAKS_KEPT, CHAINS_KEPT = 16, 3
USUAL_SHIFT = 3
"""An interval's change is measured against the usual one, known to so many bits less."""
CHANCE, CHANCE_SHIFT, CHANCE_PEAK = 52, 5, 24
"""Chains through noise score up to about ``CHANCE``, and 1 more for every 32 samples. If the noise
is broad, each peak counts as ``CHANCE_PEAK`` samples instead."""

# The envelope adds the size of the strides' fourth difference, which sway hardly reaches, to
# that of their bend, which keeps a head's slow waves.
# It is in sixteenths of its mean over about 2 ** LEVEL_SHIFT bins, less that mean.
LEVEL_SHIFT = 4
LEVEL_FLOOR = 16
"""This is added to the mean, so that the rounding of a dead signal counts for little."""
HIGHEST_BIN, LOUD_BIN = 16, 4
TALL_BIN, BINS_A_BURST = 10, 32
"""A heart's envelope reaches this once in so many bins, or in two beats if those take longer. That
of two vibrations which beat together reaches 9."""
LEAST_BIN = 4
"""A bin nearer to the mean than this adds little to the autocorrelation, and is left out."""
FAINT_POWER, CLEAR_POWER = 9, 25
"""Its variance is under the first for a steady vibration, and over the second for clear beats."""

# Its autocorrelation, in bins.
LAGS = 44
SHORTEST_LAG = 6
DRIFT_SHIFT = 5
"""The mean of the last 2 ** this lags is put down to slow changes of size."""
TILT = 96
"""A peak's worth falls to nothing at this lag, so that one beat wins over two."""
LONGEST_RINGING, LONGEST_SYSTOLE = 6, 8
"""A beat's own ringing is over by the first, and a chest's second burst has come by the second."""

# The pitch: the signal's bend over its slope, in sixteenths. It is 32 sin(2 pi f / 62.5 Hz).
SWAY_PITCH, LOWEST_PITCH, CHEST_PITCH = 12, 16, 25
"""Sway and steps lie under the first, a heartbeat over the second, and a chest's over the last."""

# Evidence, in sixteenths of the standard deviation that noise gives the autocorrelation.
SIGMA_SHIFT = 4
CHAIN_WORTH_SHIFT, CHAIN_DOUBT = 7, 74
"""A chain with the score of chance is worth 2 ** the first, less the second."""
KNOWN_LAG = 24
"""What a lag gains by being within 1 of the last window's. For the envelope it also gains half
the evidence that there was for it then."""
SAME_LAG, SAME_RATE = 2, 4 << RATE_SHIFT
"""A chain and the envelope agree if their lags are this close, and their rates too if the envelope
is sure. Sway can make a chain drop a beat."""
CHAIN_MARGIN = 32
"""By how much a chain must beat an envelope that it contradicts."""
ENOUGH, SURE_ENVELOPE, SURE_CHAIN = 58, 72, 112
ENOUGH_IN_SYSTOLE = 96
"""What a lag needs of its own if it could lie within one beat. On a chest none is enough."""
RIVAL = 36
"""How far over the autocorrelation's lowest point a peak inside the beat must be to count."""

PAIRED_LAG, BURST_LAGS, FILLED_SHIFT = 21, 9, 2
"""A lag over the first may span two beats. Further than the second from both its ends, a single
beat leaves under one part in 2 ** the third of the evidence."""

BRIEF_SHIFT = 2
"""Movement leaves a rate, though no confident one, if it fills under one part in 2 ** this."""
SLOWEST_SURE = 32 << RATE_SHIFT
