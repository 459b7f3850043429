"""The breathing rate: the peak of the summed spectra of all its signs."""

from auricle.firmware import ports
from auricle.firmware.breathing.series import AT, RING, Slots
from auricle.firmware.common.arithmetic import limited, over, signed_over
from auricle.firmware.inputs.gains import BCG, LIGHT, Gains
from auricle.firmware.language import Array, State, Table
from auricle.firmware.record.words import FLAG, ONE, WORD, Record
from auricle.spec import hub
from auricle.spec.hub import breathing as spec
from auricle.spec.hub.tracker import WINDOW

_TILT = Table(spec.TILTS)


class Spectra(State):
    """``sums`` fades, and ``fresh`` is this window's part. ``work`` is scratch."""

    sums = Array(spec.BINS + spec.REACH)
    fresh = Array(spec.BINS + spec.REACH)
    work = Array(WINDOW)


def measure_breathing(is_sinus: bool) -> None:
    """Levels count only at rest, and beats only if they are believed."""
    if Slots.count < spec.FEWEST_SLOTS:
        return
    for at in range(spec.FIRST_BIN, spec.BINS):
        Spectra.fresh[at] = 0
    if Record.flags & FLAG["still"]:
        _add(AT["light"], Gains.level[LIGHT] >> spec.FAINT_RANGE_SHIFT)
        _add(AT["bcg"], Gains.level[BCG] >> spec.FAINT_RANGE_SHIFT)
        for axis in range(len(hub.AXES)):
            _add(axis + AT["x"], spec.FAINT["x"])
    if Record.verdict & FLAG["ecg_confident"]:
        _add(AT["height"], spec.FAINT["height"])
    if is_sinus:
        _add(AT["interval"], spec.FAINT["interval"])
    _read_peak()


def _add(series: int, faint: int) -> None:
    """Its shares of its tilted spectrum, times that of its peak."""
    size = _smooth(series)
    if size <= max(faint, spec.FAINTEST):
        return
    gain = over(spec.USUAL_SAMPLE, size, 9)
    for at in range(WINDOW):
        taper = min(min(at + 1, WINDOW - at), 1 << spec.TAPER_SHIFT)
        sample = limited(Spectra.work[at], size * spec.MOST_HALVES >> 1) * gain >> 9
        ports.TRACE.write(sample * taper >> spec.TAPER_SHIFT)
    ports.BIN.write(spec.FIRST_BIN)
    total = spec.FAINT_POWER
    peak = 0
    for at in range(spec.BINS - spec.FIRST_BIN):
        power = ports.POWER.read() * _TILT[at] >> 15
        Spectra.work[at] = power
        total += power
        peak = max(power, peak)
    faint = over(faint, size, 7)
    if total - spec.FAINT_POWER < faint * faint * (spec.USUAL_POWER >> 14):
        return
    gain = over(over(peak, total, spec.PEAK_SHIFT), total, spec.GAIN_SHIFT)
    for at in range(spec.BINS - spec.FIRST_BIN):
        share = Spectra.work[at] * gain >> 15
        if series == AT["interval"]:
            share >>= spec.INTERVAL_SHIFT
        Spectra.fresh[at + spec.FIRST_BIN] += share


def _smooth(series: int) -> int:
    """Into ``work``, less its mean. Returns its mean size."""
    ring = series * spec.SLOTS_KEPT
    first = Slots.turn - (spec.LATE_SLOTS + WINDOW + 2)
    total = before = pair = 0
    for at in range(WINDOW + 2):
        value = Slots.rings[(first + at & RING) + ring]
        if at >= 2:
            Spectra.work[at - 2] = pair + before + value
            total += Spectra.work[at - 2]
        pair = before + value
        before = value
    mean = signed_over(total, WINDOW, 0)
    total = 0
    for at in range(WINDOW):
        Spectra.work[at] -= mean
        total += abs(Spectra.work[at])
    return over(total, WINDOW, 0)


def _read_peak() -> None:
    total = fresh_total = 0
    best = peak = -1
    for at in range(spec.FIRST_BIN, spec.BINS):
        Spectra.sums[at] += (-Spectra.sums[at] >> spec.FADE_SHIFT) + Spectra.fresh[at]
        total += Spectra.sums[at]
        fresh_total += Spectra.fresh[at]
        three = Spectra.sums[at] + Spectra.sums[at - 1] + Spectra.sums[at - 2]
        if three > best and at >= spec.FIRST_BIN + 2:
            best = three
            peak = at - 1
    mass = moment = fresh = 0
    first = peak - spec.REACH
    for away in range(2 * spec.REACH + 1):
        mass += Spectra.sums[first + away]
        moment += Spectra.sums[first + away] * away
        fresh += Spectra.fresh[first + away]
    if not mass:
        return
    centre = over(moment, mass, spec.RATE_SHIFT) + (first << spec.RATE_SHIFT)
    Record.words[WORD["breathing"]] = centre * spec.RATE_A_BIN >> 15
    least = spec.SLOW_64THS if peak < spec.SLOW_BIN else spec.SURE_64THS
    if (
        Record.verdict & FLAG["confident"]
        and mass << 6 > total * least
        and fresh << 6 > fresh_total * spec.FRESH_64THS
        and spec.FIRST_BIN <= first < spec.BINS - 2 * spec.REACH
    ):
        Record.words[WORD["breathing_confident"]] += ONE["breathing_confident"]
