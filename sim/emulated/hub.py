"""The hub's program on the emulator. The PTT processor and the spectrum are golden models."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from auricle.firmware import ports
from auricle.firmware.emulator import Emulator, NoMoreInputError
from auricle.firmware.program import Program
from auricle.golden.digital.hub import results as golden
from auricle.golden.digital.hub.spectrum import powers
from auricle.golden.digital.monitor import records
from auricle.golden.digital.ptt_processor import adaptive_detector, verdict
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED, fir
from auricle.sim.tally import Tally
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.engine import events
from auricle.spec.hub import tracker
from auricle.spec.registers import WORD_BITS


def emulate(
    program: Program,
    settings: Mapping[str, int],
    samples: golden.Samples,
    expected: golden.Results,
    tally: Tally,
) -> tuple[golden.Results, Counter[int]]:
    """What it gives, and its clocks at each address.

    The PTT processor's model is given the ``expected`` codes, which the program's must equal.
    """
    hub = _Surroundings(spec.REGISTERS.defaults() | dict(settings), samples, expected)
    emulator = Emulator(program, lambda port: hub.inputs[port](), hub.write)
    emulator.run()
    for name, given in hub.codes.items():
        # An absent signal's code may be written before its tick has come.
        wanted = getattr(expected, f"{name}_codes")
        tally.series(f"{name} codes", given[: len(wanted)], wanted[: len(given)])
    found = replace(expected, rates=hub.rates, reports=hub.reports, intervals=hub.intervals)
    return found, emulator.clocks()


class _Surroundings:
    def __init__(
        self, settings: Mapping[str, int], samples: golden.Samples, expected: golden.Results
    ) -> None:
        self.codes: dict[str, list[int]] = {"ecg": [], "bcg": []}
        self.rates: list[int] = []
        self.reports: list[monitor.Report] = []
        self.intervals, self._queued = list[int](), list[int]()
        self._words, self._place = _queued(samples), 0
        self._trace = deque([0] * tracker.WINDOW, tracker.WINDOW)
        self._powers = deque[int]()
        self._marks = [0] * spec.REGISTERS["marks"].words
        self._record = [0] * monitor.WHOLE_RECORD.words

        window, codes = records.window_samples(settings), (expected.ecg_codes, expected.bcg_codes)
        self._readouts = records.sense({**settings, "sensors": 3}, *codes, None, None).readouts
        events_left = deque(_events(*codes, window))
        sensors = settings["sensors"]
        inputs = {
            ports.SAMPLES: self._next_word,
            ports.EVENTS: events_left.popleft,
            ports.POWER: self._powers.popleft,
            ports.SENSORS: _always(sensors & monitor.SENSORS.encode(ecg=1, bcg=1)),
            ports.HUB_SENSORS: _always(sensors),
            ports.STILL_LIMIT: _always(settings["still_limit"]),
            ports.AXES_LIMIT: _always(settings["axes_limit"]),
            ports.WINDOW_TICKS: _always(window),
            ports.LOST: _always(0),
            ports.ROOM: _always(1),
            ports.SPO2_CONSTANT: _always(settings["spo2_constant"]),
            ports.SPO2_LINEAR: _always(settings["spo2_linear"]),
            ports.SPO2_SQUARE: _always(settings["spo2_square"]),
            ports.PTT_STATUS: self._status,
            ports.RJ: self._result("rj"),
            ports.IJ: self._result("ij"),
            ports.J_HEIGHT: self._result("j_height"),
            ports.PTT_VERDICT: self._result("verdict"),
            ports.RJ_MS: self._result("rj_ms"),
        }
        self.inputs = {port.number: read for port, read in inputs.items()}

    def write(self, port: int, value: int, at: int) -> None:
        if port == ports.TRACE.number:
            self._trace.append(value)
        elif port in (ports.ECG.number, ports.BCG.number):
            self.codes["ecg" if port == ports.ECG.number else "bcg"].append(value)
        elif port == ports.BIN.number:
            self._powers.clear()
            self._powers.extend(powers(np.array(self._trace), tracker.LIGHT_BINS)[value:].tolist())
        elif port == ports.MARKS.number:
            self._marks[at] = value
        elif port == ports.RECORD.number:
            self._record[at] = value % (1 << WORD_BITS)
            if at == len(self._record) - 1:
                self._report()
        elif port == ports.RATE.number:
            self.rates.append(value)
        elif port == ports.INTERVAL.number:
            self._queued.append(value)
        elif port == ports.REWIND.number:
            self._place = 0

    def _next_word(self) -> int:
        self._place += 1
        if self._place > len(self._words):
            raise NoMoreInputError
        return self._words[self._place - 1]

    def _result(self, name: str) -> Callable[[], int]:
        return lambda: getattr(self._readouts[len(self.reports)], name)

    def _status(self) -> int:
        readout = self._readouts[len(self.reports)]
        flags = sum(ports.PTT_FLAG.get(flag, 0) for flag in readout.flags)
        return flags + (readout.summed << len(monitor.PTT_FLAGS))

    def _report(self) -> None:
        self.intervals += self._queued
        self._queued.clear()
        fields = monitor.WHOLE_RECORD.unpack(np.array([self._record]))
        record = {name: int(column[0]) for name, column in fields.items()}
        marks = np.array(self._marks).astype(np.int16).tolist()
        beat = self._readouts[len(self.reports)].beat
        self.reports.append(monitor.report_of(record, marks, beat))


def _always(value: int) -> Callable[[], int]:
    return lambda: value


def _queued(samples: golden.Samples) -> list[int]:
    """As the sampler queues them."""
    names = [name for name in spec.INPUTS if name in samples]
    table = np.column_stack(
        [samples[n] % (1 << WORD_BITS) if n in spec.AXES else samples[n] for n in names]
    )
    has_motion = np.arange(1, len(table) + 1) % spec.MOTION_TICKS == 0
    words: list[int] = table[has_motion[:, np.newaxis] | ~np.isin(names, spec.AXES)].tolist()
    return words


def _events(ecg_codes: Ints, bcg_codes: Ints, window: int) -> list[int]:
    """For each pair its R waves, then its BCG with the evidence, and then any window's end."""
    ecg, bcg = (
        fir(codes, taps, to_even=True).values
        for codes, taps in ((ecg_codes, ptt.ECG_TAPS), (bcg_codes, ptt.BCG_TAPS))
    )
    beats, rulings = adaptive_detector.detect(ecg)
    grounds, votes, _ = verdict.evidence(rulings, verdict.spiked(ecg_codes, rulings))
    doubts = np.any(list(grounds.values()), axis=0)
    r_waves, evidence = defaultdict(list), defaultdict[int, int](int)
    for beat in beats:
        fields = {"eighth": monitor.EIGHTHS // 2, "age": beat.at - beat.r}
        r_waves[beat.at].append(events.R_WAVE.encode(kind=events.Kind.R_WAVE, **fields))
    for ruling, doubt, vote in zip(rulings, doubts, votes, strict=True):
        said = events.EVIDENCE.encode(
            doubt=doubt,
            for_heart=vote > 0,
            for_noise=vote < 0,
            sharp_beat=ruling.beat and not ruling.blunt,
            blunt_beat=ruling.beat and ruling.blunt,
        )
        evidence[ruling.at] |= said << WORD_BITS
    found = []
    offset_values = (bcg - ptt.FILTERED_MIN << events.SAMPLE.lows["offset_value"]).tolist()
    for at, word in enumerate(offset_values, FIRST_FILTERED):
        found += [*r_waves.get(at, ()), word | evidence.get(at, 0)]
        found += [int(events.Kind.WINDOW_END)] * ((at + 1) % window == 0)
    return found
