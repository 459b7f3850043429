"""A measurement of the PTT processor at its RTL's pins, and of the extended build's model."""

import numpy as np

from auricle.flow.verilog import ptt_design
from auricle.golden.digital.ptt_processor import adaptive_detector
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED, fir, measure
from auricle.golden.subject import RATE_HZ
from auricle.host.common.register_file import RegisterFile
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.spi_link import MAX_SCK_HZ, Link
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats, Ints
from auricle.spec.ptt_processor import extended as ptt_extended

from .heartbeat import quiet_body
from .svg import PALE_BLUE, PALE_GREY
from .timing import Span, Timing

_THRESHOLD = 120
_PAIR_CLOCKS = ptt.CLOCKS_PER_PAIR


def _codes(before_r: int, count: int) -> tuple[Ints, Ints]:
    """``count`` pairs of the synthetic subject, from ``before_r`` pairs before an R wave."""
    body = quiet_body(8)
    times_s = body.r_peaks_s[2] + (np.arange(count) - before_r) / ptt.SAMPLE_RATE_HZ

    def scaled(signal: Floats) -> Ints:
        values = signal[np.rint(times_s * RATE_HZ).astype(int)]
        values = values - np.median(values)
        return np.asarray(np.rint(values / values.max() * 256) + ptt.MID_SCALE, np.int64)

    return scaled(body.electrodes_v), scaled(body.acceleration_g)


def _pulses(ecg_codes: Ints, bcg_codes: Ints) -> list[list[Span]]:
    """When the compiled RTL raises ``r_wave`` and ``data_ready``, in sample periods."""
    core = CompiledCore(ptt_design(ptt.PUBLISHED), Link(sck_hz=MAX_SCK_HZ))
    registers = RegisterFile(core, ptt.REGISTERS)
    registers.write(samples=len(ecg_codes), threshold=_THRESHOLD, start=1)
    found: dict[str, list[Span]] = {"r_wave": [], "data_ready": []}
    no_words = np.zeros((_PAIR_CLOCKS, 0), np.int64)
    for pair in range(len(ecg_codes) + 3):
        if pair < len(ecg_codes):
            registers.write(ecg=ecg_codes[pair], bcg=bcg_codes[pair])
        for pin, clocks in core.exchange(no_words, 1 / ptt.CLOCK_HZ).pulses.items():
            rises = pair + (clocks + 1) / _PAIR_CLOCKS
            found[pin] += [(rise, rise + 1 / _PAIR_CLOCKS) for rise in rises]
    return list(found.values())


def pairs() -> str:
    count = 90
    codes = _codes(24, count)
    result = measure(ptt.PUBLISHED, *codes, _THRESHOLD)
    r_wave, ready = _pulses(*codes)
    ecg, bcg = fir(codes[0], ptt.ECG_TAPS).values, fir(codes[1], ptt.BCG_TAPS).values
    numbers, r = np.arange(FIRST_FILTERED, count), result.first_r
    j = r + result.rj

    chart = Timing("A measurement of the PTT processor")
    chart.panel(f"A short measurement of the synthetic subject: {count} pairs, one beat", 0, 95)
    limit = np.full(len(ecg), _THRESHOLD)
    chart.curves("filtered ECG\nthreshold (red)", numbers, ecg, limit, height=60, marks=[(r, "R")])
    chart.curves("filtered BCG", numbers, bcg, height=60, marks=[(j - result.ij, "I"), (j, "J")])
    words = ptt.PUBLISHED.window_words
    spans = (0, FIRST_FILTERED, "filter fills"), (r + 1, r + words, f"window of {words} samples")
    chart.words("", spans, [PALE_GREY, PALE_BLUE])
    chart.level("r_wave", r_wave)
    chart.level("data_ready", ready)
    chart.axis("sample number", range(0, count + 1, 10))

    for heading, last, pin, (pulse,) in (
        (f"Closer: the peak is sample {r}, and the next pair shows it", r + 1, "r_wave", r_wave),
        ("Closer: the end of the measurement", count - 1, "data_ready", ready),
    ):
        chart.panel(heading, last - 1.5, last + 3)
        sent = range(last - 1, min(last + 4, count))
        chart.words("the host writes", [(n - 0.4, n, f"pair {n}") for n in sent])
        chart.level(pin, [pulse])
        clocks = round((pulse[0] - last) * _PAIR_CLOCKS)
        chart.measure(
            (last - 1, last, f"4 ms, {_PAIR_CLOCKS} clocks"),
            (last, pulse[0], f"about {clocks} clocks"),
        )
        chart.guides(last)
    return chart.svg()


def repeat() -> str:
    samples, count = 330, 3
    codes, _ = _codes(100, samples * count)
    ecg = fir(codes, ptt.ECG_TAPS, to_even=True).values
    beats, words = adaptive_detector.beats(ecg), ptt_extended.WINDOW_WORDS
    ends = [samples * (n + 1) for n in range(count)]

    chart = Timing("Back-to-back measurements of the extended build")
    chart.panel(
        f"Measurements of {samples} pairs, back to back, on the synthetic subject", 0, ends[-1]
    )
    chart.words("measurement", [(end - samples, end, str(n)) for n, end in enumerate(ends)])
    chart.curves("filtered ECG", np.arange(len(ecg)) + FIRST_FILTERED, ecg, height=60)
    chart.level("r_wave", [(beat.at, beat.at + 1) for beat in beats])
    chart.words("beat counted in", [(b.r, b.at, str(b.at // samples)) for b in beats])
    windows = [(b.r + 1, b.r + words, str((b.r + words) // samples)) for b in beats]
    chart.words("window summed in", windows)
    chart.guides(*ends[:-1])
    chart.axis("sample number", [0, *ends])
    return chart.svg()
