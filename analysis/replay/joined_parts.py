"""The parts of a replay as one, keeping no more of each than the results need."""

import pickle
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from auricle.analysis.replay import bcg_polarity
from auricle.analysis.replay.ptt_processor import Window
from auricle.analysis.replay.routes import Replayed
from auricle.analysis.replay.window_row import Row
from auricle.host.hub.units import Interval, Rate
from auricle.host.ppg_core.units import Photocurrents
from auricle.recordings.samples import Spool

_SAME_BEAT_S = 0.15
_NO_CODES = np.zeros(0, np.int64)


class Joined:
    """``parts`` hold only rows and readouts. ``shown``, the first with beats, holds it all."""

    shown: Replayed

    def __init__(self) -> None:
        self.parts: list[Replayed] = []
        self.rates: list[Rate] = []
        self.intervals: list[Interval] = []
        self._spool = Spool()
        self._currents: list[Callable[[], bytes]] = []
        self._until_s = -np.inf

    def add(self, found: Replayed) -> None:
        if "bcg" in found.part.signals:
            found = replace(found, rows=[*map(bcg_polarity.with_shape, found.rows, found.windows)])
        kept = found.part.kept
        rows, later = found.rows[kept], found.rows[kept.stop or len(found.rows) :]
        seam_s = found.part.kept_from_s + _SAME_BEAT_S
        while self.rates and self.rates[-1].time_s > seam_s:
            self.rates.pop()
        self.rates += (rate for rate in found.rates if rate.time_s > seam_s)
        while self.intervals and self.intervals[-1].time_s > seam_s:
            self.intervals.pop()
        # Both parts may have timed the last beat, and not quite alike.
        last_s = self.intervals[-1].time_s + _SAME_BEAT_S if self.intervals else -np.inf
        after_s = max(last_s, seam_s - _SAME_BEAT_S) if self.parts else last_s
        self.intervals += (each for each in found.intervals if each.time_s > after_s)
        if self.parts:
            has_ecg = "ecg" in found.part.signals
            rows[0] = _seamless(
                self.parts[-1].rows[-1], found.rows[kept.start - 1], rows[0], has_ecg
            )
        if found.ppg:
            since_s, self._until_s = self._until_s, later[0].start_s if later else np.inf
            own = found.ppg.currents.between(since_s, self._until_s)
            self._currents.append(self._spool.put(pickle.dumps(own)))
        found = replace(found, rows=rows, windows=found.windows[kept])
        if not self.parts or (_has_beats(found) and not _has_beats(self.shown)):
            self.shown = found
        windows = list(map(_without_codes, found.windows))
        self.parts.append(
            replace(found, windows=windows, ppg=None, asic=None, light=None, rates=(), intervals=())
        )

    def withhold_doubtful_j(self) -> bool:
        """Once all parts are in, for a BCG whose way up is not known. True if any was withheld."""
        given = [row for part in self.parts for row in part.rows]
        judged = iter(rows := bcg_polarity.withheld_in_doubt(given))
        for part in self.parts:
            part.rows[:] = islice(judged, len(part.rows))
            pairs = zip(part.windows, part.rows, strict=True)
            part.windows[:] = [replace(window, vitals=row.vitals) for window, row in pairs]
        return any(bcg_polarity.FLAG in row.vitals.flags for row in rows)

    def photocurrents(self) -> Iterator[Photocurrents]:
        return (pickle.loads(fetch()) for fetch in self._currents)


def _has_beats(found: Replayed) -> bool:
    return any(row.beats for row in found.rows)


def _without_codes(window: Window) -> Window:
    stimulus = replace(window.stimulus, ecg_codes=_NO_CODES, bcg_codes=_NO_CODES)
    return replace(window, stimulus=stimulus)


def _seamless(last: Row, settling: Row, first: Row, has_ecg: bool) -> Row:
    """Two parts may find a beat on different sides of their seam. It is to count once."""

    def fresh(given_s: tuple[float, ...], *found_s: tuple[float, ...]) -> tuple[float, ...]:
        if not given_s:
            return found_s[-1]
        after_s = max(given_s[-1] + _SAME_BEAT_S, first.start_s - 5)
        return tuple(at_s for at_s in chain(*found_s) if at_s > after_s)

    peaks_s = fresh(last.r_peaks_s, settling.r_peaks_s, first.r_peaks_s)
    pulses_s = fresh(last.pulse.times_s, settling.pulse.times_s, first.pulse.times_s)
    more = len(peaks_s) - len(first.r_peaks_s) if has_ecg else len(pulses_s) - first.beats
    pulse = replace(first.pulse, times_s=pulses_s)
    return first._replace(beats=first.beats + more, r_peaks_s=peaks_s, pulse=pulse)
