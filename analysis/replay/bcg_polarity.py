"""Whether the BCG's highest wave is surely J, and no trough of a BCG that is upside down."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from auricle.analysis.replay.ptt_processor import Window
from auricle.analysis.replay.window_row import Row
from auricle.golden.vitals.signals import around
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats

FLAG = "bcg_may_be_inverted"
ADVICE = (
    "The BCG's shape leaves its way up in doubt, so RJ and all that rests on J are withheld. "
    "Give --upright-bcg if its J wave points up, or --invert-bcg if it points down."
)
_REACH = round(0.16 * ptt.SAMPLE_RATE_HZ)  # Past the troughs on either side.
_LEVEL_SAMPLES = ptt.SAMPLE_RATE_HZ  # About a beat, and short beside a breath.


def with_shape(row: Row, window: Window) -> Row:
    """Adds the median of the BCG around each wave that the core took for J, if it took any."""
    if row.vitals.rj_ms:
        j_s = np.add(window.r_peaks_s, row.vitals.rj_ms / 1e3)
    elif row.fused.ptt_ms:
        j_s = np.subtract(row.pulse.times_s, row.fused.ptt_ms / 1e3)
    else:
        return row
    if not len(j_s):
        return row
    smooth = ndimage.convolve1d(window.stimulus.bcg_codes.astype(np.float64), ptt.BCG_TAPS)
    bcg = smooth - ndimage.uniform_filter1d(smooth, _LEVEL_SAMPLES)
    centres = np.rint((j_s - window.start_s) * ptt.SAMPLE_RATE_HZ).astype(np.int64)
    shape = np.median(around(bcg, centres, _REACH, _REACH), axis=0)
    return row._replace(j_shape=shape / (np.abs(shape).max() or 1))


def withheld_in_doubt(rows: Sequence[Row]) -> list[Row]:
    """One window is too noisy to judge, so all are judged together.

    A window whose shape opposes the others' is in doubt even so: the sensor may have been turned.
    """
    shapes = [row.j_shape for row in rows if row.j_shape is not None]
    if not shapes:
        return list(rows)
    usual = np.mean(shapes, axis=0)
    upright = _is_upright(usual)
    return [
        row
        if row.j_shape is None or (upright and not _is_turned(row.j_shape, usual))
        else _without_j(row)
        for row in rows
    ]


def _is_upright(shape: Floats) -> bool:
    """Upright, J is the largest wave, and stands between the troughs I and K.

    Upside down, the highest wave is K with J just before it, or I with J just after it, and the
    trough on its other side is shallow. In He's Table 5.1, K is up to 1.23 times as large as J, and
    I up to 0.89 times. So beside one deep trough, the wave must be larger than those could be.
    """
    earlier, later = (-side.min() / shape.max() for side in np.split(shape, [_REACH]))
    may_be_k = earlier > max(2 / 3, 1.2 * later)
    may_be_i = later > max(0.9, 2.5 * earlier)
    return bool(shape.max() > 0 and max(earlier, later) < 1 and not (may_be_k or may_be_i))


def _is_turned(shape: Floats, usual: Floats) -> bool:
    """Whether at its best lag it is more like the usual shape upside down than upright."""
    likeness = np.correlate(shape, usual, "full")
    return bool(-likeness.min() > likeness.max())


def _without_j(row: Row) -> Row:
    vitals = replace(row.vitals, rj_ms=None, ij_ms=None, flags=(*row.vitals.flags, FLAG))
    return row._replace(vitals=vitals, fused=replace(row.fused, ptt_ms=None, j_codes=None))
