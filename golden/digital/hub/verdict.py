"""The hub's verdicts, on its rates and on its windows. Each sensor and method is a witness."""

from collections.abc import Sequence

import numpy as np

from auricle.golden.digital.hub.r_waves import Testimony
from auricle.golden.digital.hub.tracker import Track
from auricle.golden.digital.monitor.verdict import of_rates
from auricle.spec import hub, monitor
from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import witnesses as spec
from auricle.spec.monitor import pulses

Record = dict[str, int]


def due_ticks(count: int) -> Ints:
    return np.arange(hub.FIRST_RATE_TICKS, count + 1, hub.RATE_TICKS)


def judge_windows(
    records: Sequence[Record], window: int, due: Ints, track: Track | None, *, has_axes: bool
) -> Bools:
    """Complete each record. Returns which of the tracker's rates are believed."""
    numbers, places = np.divmod(due - 1, window)
    believed = track.is_confident if track else due < 0
    confident = believed.copy()
    for number, record in enumerate(records):
        if track:
            own = (numbers == number) & (places >= spec.OWN_TICKS) & (track.rates > 0)
            vouched = record["ppg_rate"] * record["ppg_confident"]
            if own.any() and not record["ecg_confident"]:
                said = track.rates[own], confident[own], track.is_clear[own]
                record |= _of_light(record, *said, has_axes=has_axes)
            then = numbers == number + 1
            shows_it = track.is_clear[then] & (
                abs(track.rates[then] - vouched) <= monitor.AGREE_RATE
            )
            believed[then] &= track.rates[then] > spec.FASTEST_HALF * record["weak_pulses"]
            believed[then] |= np.logical_and.accumulate(shows_it)
        record |= of_rates(record)
    return believed


def _of_light(
    record: Record, rates: Ints, confident: Bools, clear: Bools, *, has_axes: bool
) -> Record:
    """The tracker needs an even rhythm, so unless it is sure it does not overrule uneven pulses."""
    found, tracked = record["ppg_rate"], int(rates.sum()) // len(rates)
    agrees, is_uneven = abs(found - tracked) <= monitor.AGREE_RATE, record["irregular_pulse"]
    if record["ppg_confident"]:
        return {"ppg_confident": int(agrees or (is_uneven and not confident.any()))}
    if confident.all() and len(rates) >= spec.FEWEST_TRACKED and np.ptp(rates) <= spec.MOST_SPREAD:
        least = max(spec.FASTEST_ARM * (not has_axes), spec.FASTEST_HALF * record["weak_pulses"])
        sure = int((agrees or not is_uneven) and tracked > least)
        return {"ppg_rate": tracked, "ppg_confident": sure, "red_ac": record["red_ac"] * agrees}
    may_be_heart = found or (confident | clear).any() or not record["still"]
    is_better = may_be_heart and not is_uneven and found <= pulses.FASTEST
    return {"ppg_rate": tracked} if is_better else {}


def rate_word(of_ecg: Testimony, of_light: Testimony, of_bcg: int) -> int:
    """A doubtful ECG that looks like a heart's may still dispute the light."""
    is_disputed = of_ecg.is_heart and abs(of_ecg.rate - of_light.rate) > spec.DISPUTED_RATE
    said = {
        "ecg": of_ecg,
        "ppg": Testimony(of_light.rate, of_light.sure and not is_disputed),
        "bcg": Testimony(of_bcg),
    }
    source = max(said, key=lambda name: (said[name].sure, said[name].rate > 0))
    rate, sure, _ = said[source]
    bpm, number = rate >> monitor.RATE_SHIFT - hub.RATE_SHIFT, monitor.SOURCES.index(source) + 1
    return hub.RATE.encode(bpm=bpm, confident=sure, source=number) if rate else 0
