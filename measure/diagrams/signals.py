"""Diagrams that show the synthetic subject's signals, drawn by Matplotlib."""

from collections.abc import Iterable
from dataclasses import replace
from io import StringIO

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from auricle.flow.verilog import ptt_design
from auricle.golden.analog.ecg_asic import DESIGNED, EcgAsic, threshold_v
from auricle.golden.digital.ecg_digital.beats import BeatTimer
from auricle.golden.digital.ptt_processor import adaptive_detector
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED, fir, measure
from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, Body, synthesize
from auricle.host.common.register_file import RegisterFile
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.spi_link import MAX_SCK_HZ, Link
from auricle.spec import ecg_digital as ecg
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats, Ints
from auricle.spec.ecg_digital import config as asic
from auricle.spec.ptt_processor import extended

Labelled = tuple[float, float, str]

_QUIET = replace(MEAN_SUBJECT, nsde=0, mains_v=0, muscle_v_rms=0, light_breathing=0)
_THRESHOLD = 120
_BLUE, _RED, _PALE = "#1f5fa8", "#b3372a", "#dfecfa"


class Rows:
    """Named rows over one axis of time, from the top down."""

    def __init__(self, axes: Axes, title: str, unit: str, start: float, end: float) -> None:
        self.axes, self._y, self._names = axes, 0.0, dict[float, str]()
        axes.set(title=title, xlabel=unit, xlim=(start, end))
        axes.spines[["left", "right", "top"]].set_visible(False)
        axes.tick_params(left=False)

    def curves(self, name: str, times: ArrayLike, *curves: ArrayLike, **marks: float) -> None:
        """One curve, or two on one scale. ``marks`` name times on the first."""
        values = np.array(curves, float)
        ys = self._row(name, 4) + 3.4 * (values - values.min()) / np.ptp(values)
        for y, colour in zip(ys, (_BLUE, _RED), strict=False):
            self.axes.plot(times, y, color=colour, linewidth=1.2)
        for label, time in marks.items():
            at = time, float(np.interp(time, np.asarray(times, float), ys[0]))
            self.axes.plot(*at, "ko", markersize=4)
            self.axes.annotate(label, at, (-4, 4), textcoords="offset points", ha="right")

    def level(self, name: str, *pulses: tuple[float, float]) -> None:
        start, end = self.axes.get_xlim()
        times = [start, *np.ravel(pulses), end]
        levels = self._row(name) + np.array([*[0, 1] * len(pulses), 0, 0])
        self.axes.step(times, levels, where="post", color=_BLUE, linewidth=1.2)

    def words(self, name: str, words: Iterable[Labelled]) -> None:
        y = self._row(name) + 0.5
        for start, end, label in words:
            self.axes.barh(y, end - start, 1, start, color=_PALE, edgecolor="grey", zorder=2)
            self.axes.text((start + end) / 2, y, label, ha="center", va="center_baseline")

    def spans(self, *spans: Labelled) -> None:
        y, arrow = self._row(""), {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        for start, end, label in spans:
            self.axes.annotate("", (start, y), (end, y), arrowprops=arrow)
            box = {"color": "white", "pad": 0}
            self.axes.text((start + end) / 2, y + 0.35, label, ha="center", bbox=box)

    def guides(self, *times: float) -> None:
        for time in times:
            self.axes.axvline(time, color="grey", linestyle=":", linewidth=1, zorder=1)

    def _row(self, name: str, height: float = 1) -> float:
        self._y -= height + 0.5
        self._names[self._y + height / 2] = name
        self.axes.set_yticks(list(self._names), list(self._names.values()))
        self.axes.set_ylim(self._y - 0.5, 0)
        return self._y


def _panels(*heights_in: float) -> list[Axes]:
    """The margins are fixed, since a layout engine's rounding would reach the file."""
    total = sum(heights_in) + 0.95 * len(heights_in)
    figure, top, panels = Figure((9.4, total)), total - 0.4, []
    for height in heights_in:
        panels.append(figure.add_axes((0.18, (top - height) / total, 0.8, height / total)))
        top -= height + 0.95
    return panels


def _svg(rows: Rows) -> str:
    figure, text = rows.axes.figure, StringIO()
    assert isinstance(figure, Figure)
    with rc_context({"svg.hashsalt": "auricle"}):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _body(duration_s: float) -> Body:
    return synthesize(_QUIET, duration_s=duration_s, rng=np.random.default_rng(0))


def one_beat() -> str:
    body, j_ms, lags_ms = _body(5), _QUIET.rj_ms, np.arange(-200, 561, 2)
    i_ms, edge_ms = j_ms - _QUIET.ij_ms, j_ms + _QUIET.ptt_ms
    shown = np.rint((body.r_peaks_s[2] + lags_ms / 1e3) * RATE_HZ).astype(int)
    title = "One heartbeat of the synthetic subject, without its noise"
    rows = Rows(_panels(4.2)[0], title, "ms after R", -200, 560)
    rows.curves("ECG\nthe heart's voltage", lags_ms, body.electrodes_v[shown], R=0)
    rows.curves("BCG\nthe body's recoil", lags_ms, body.acceleration_g[shown], I=i_ms, J=j_ms)
    rows.curves(
        "PPG\nblood in the skin\n(less light is up)", lags_ms, -body.ir[shown], edge=edge_ms
    )
    rows.spans((i_ms, j_ms, "IJ"))
    rows.spans((0, j_ms, "RJ"), (j_ms, edge_ms, "PTT"))
    rows.spans((0, edge_ms, "PAT"))
    rows.guides(0, i_ms, j_ms, edge_ms)
    return _svg(rows)


def ecg_digital_beat() -> str:
    body, clocks = _body(6), np.arange(6 * ecg.CLOCK_HZ)
    samples = np.arange(len(body.electrodes_v))
    electrodes_v = np.interp(clocks * RATE_HZ / ecg.CLOCK_HZ, samples, body.electrodes_v)
    model, r_clock = EcgAsic(electrodes_v), round(body.r_peaks_s[4] * ecg.CLOCK_HZ)
    first, last = r_clock - 114, r_clock + 152

    # The `adaptive` mode sets V_DC to about half of the peak.
    fast_v, slow_v = (v[first:last] for v in model.voltages(asic.pack(asic.DEFAULTS)))
    half_v = (fast_v - slow_v).max() / 2
    c_gnd, c_vdd = min(asic.LADDER, key=lambda pair: abs(asic.v_dc(*pair) - half_v))
    word = asic.pack(asic.DEFAULTS | {"c_gnd": c_gnd, "c_vdd": c_vdd})
    limit_v, d_out = slow_v + threshold_v(word) - DESIGNED.offset_v, model(word, first, last)
    debounced, _ = BeatTimer(ecg.REGISTERS.defaults()).feed(d_out)

    clock_ms = 1e3 / ecg.CLOCK_HZ
    times_ms = (clocks[first:last] - r_clock) * clock_ms
    up, down = times_ms[1:][np.diff(d_out) != 0]
    rise, fall = times_ms[1:][np.diff(debounced) != 0] + ecg.INPUT_DELAY * clock_ms
    title = "One R wave of the synthetic subject, at the reset gain"
    rows = Rows(_panels(3.7)[0], title, "ms after R", -60, 80)
    rows.curves("electrodes", times_ms, electrodes_v[first:last], R=0)
    rows.curves("fast path (blue),\nslow path plus\nV_DC (red)", times_ms, fast_v, limit_v)
    rows.level("d_out", (up, down))
    rows.level("debounced", (rise, fall))
    rows.level("r_wave", (fall + clock_ms, fall + 2 * clock_ms))
    rows.spans((0, (rise + fall) / 2, "the entry's time is the midpoint: R plus fixed delays"))
    rows.spans((rise, fall, "the entry's width"))
    rows.guides(0, (rise + fall) / 2)
    return _svg(rows)


def _codes(before_r: int, count: int) -> tuple[Ints, Ints]:
    """``count`` pairs of the synthetic subject, from ``before_r`` pairs before an R wave."""
    body = _body(8)
    times_s = body.r_peaks_s[2] + (np.arange(count) - before_r) / ptt.SAMPLE_RATE_HZ

    def scaled(signal: Floats) -> Ints:
        values = signal[np.rint(times_s * RATE_HZ).astype(int)]
        values = values - np.median(values)
        return np.asarray(np.rint(values / values.max() * 256) + ptt.MID_SCALE, np.int64)

    return scaled(body.electrodes_v), scaled(body.acceleration_g)


def _pulses(ecg_codes: Ints, bcg_codes: Ints) -> dict[str, list[tuple[float, float]]]:
    """When the compiled RTL raises each pin, in sample periods."""
    core = CompiledCore(ptt_design(ptt.PUBLISHED), Link(sck_hz=MAX_SCK_HZ))
    registers = RegisterFile(core, ptt.REGISTERS)
    registers.write(samples=len(ecg_codes), threshold=_THRESHOLD, start=1)
    found: dict[str, list[tuple[float, float]]] = {"r_wave": [], "data_ready": []}
    no_words, clock = np.zeros((ptt.CLOCKS_PER_PAIR, 0), np.int64), 1 / ptt.CLOCKS_PER_PAIR
    for pair in range(len(ecg_codes) + 3):
        if pair < len(ecg_codes):
            registers.write(ecg=ecg_codes[pair], bcg=bcg_codes[pair])
        for pin, clocks in core.exchange(no_words, 1 / ptt.CLOCK_HZ).pulses.items():
            found[pin] += [(rise, rise + clock) for rise in pair + (clocks + 1) * clock]
    return found


def ptt_processor_pairs() -> str:
    count, words = 90, ptt.PUBLISHED.window_words
    codes, panels = _codes(24, count), _panels(3, 1.1, 1.1)
    result, pulses = measure(ptt.PUBLISHED, *codes, _THRESHOLD), _pulses(*codes)
    heart, recoil = fir(codes[0], ptt.ECG_TAPS).values, fir(codes[1], ptt.BCG_TAPS).values
    numbers, r, j = np.arange(FIRST_FILTERED, count), result.first_r, result.first_r + result.rj
    title = f"A short measurement of the synthetic subject: {count} pairs, one beat"
    rows = Rows(panels[0], title, "sample number", 0, count + 5)
    rows.curves("filtered ECG,\nthreshold (red)", numbers, heart, [_THRESHOLD] * len(heart), R=r)
    rows.curves("filtered BCG", numbers, recoil, I=j - result.ij, J=j)
    window = r + 1, r + words, f"window of {words} samples"
    rows.words("", [(0, FIRST_FILTERED, "filter fills"), window])
    for pin, spans in pulses.items():
        rows.level(pin, *spans)

    period = f"{1e3 / ptt.SAMPLE_RATE_HZ:g} ms, {ptt.CLOCKS_PER_PAIR} clocks"
    for axes, pin, last, title in (
        (panels[1], "r_wave", r + 1, f"Closer: the peak is sample {r}, and the next pair shows it"),
        (panels[2], "data_ready", count - 1, "Closer: the end of the measurement"),
    ):
        (pulse,), sent = pulses[pin], range(last - 1, min(last + 4, count))
        delay = f"about {round((pulse[0] - last) * ptt.CLOCKS_PER_PAIR)} clocks"
        rows = Rows(axes, title, "sample number", last - 1.5, last + 3)
        rows.words("the host writes", [(n - 0.4, n, f"pair {n}") for n in sent])
        rows.level(pin, pulse)
        rows.spans((last - 1, last, period), (last, pulse[0], delay))
        rows.guides(last)
        axes.set_xticks(range(last - 1, last + 4))
    return _svg(rows)


def ptt_extended_repeat() -> str:
    samples, words = 330, extended.WINDOW_WORDS
    edges = range(0, 3 * samples + 1, samples)
    heart = fir(_codes(100, edges[-1])[0], ptt.ECG_TAPS, to_even=True).values
    beats = adaptive_detector.beats(heart)
    title = f"Measurements of {samples} pairs, back to back, on the synthetic subject"
    rows = Rows(_panels(2.5)[0], title, "sample number", 0, edges[-1])
    rows.words("measurement", [(at, at + samples, str(n)) for n, at in enumerate(edges[:-1])])
    rows.curves("filtered ECG", np.arange(len(heart)) + FIRST_FILTERED, heart)
    rows.level("r_wave", *((beat.at, beat.at + 1) for beat in beats))
    rows.words("beat counted in", [(b.r, b.at, str(b.at // samples)) for b in beats])
    windows = [(b.r + 1, b.r + words, str((b.r + words) // samples)) for b in beats]
    rows.words("window summed in", windows)
    rows.guides(*edges[1:-1])
    rows.axes.set_xticks(edges)
    return _svg(rows)
