"""A picture of a replay: the signals, the averaged beat and the trends."""

import io
import textwrap
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from auricle.analysis.replay.ptt_processor import Window
from auricle.analysis.result import Result
from auricle.golden.digital.ptt_processor import published as golden
from auricle.host.ptt_processor.units import SAMPLE_MS
from auricle.report import plot_ecg_digital, plot_hub, plot_ppg_core
from auricle.report.spectrogram import RateChart
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.ptt_processor import extended as ptt_extended

_SHOWN_S = 8
_SHOWN = _SHOWN_S * ptt.SAMPLE_RATE_HZ
_MOST_BEATS_DRAWN = 40


def render(result: Result, title: str, rates: RateChart | None = None) -> bytes:
    return as_png(picture(result, title, rates))


def picture(result: Result, title: str, rates: RateChart | None) -> Figure:
    """Marks and trends are the engine's; curves that no pin shows are the golden model's."""
    rows: list[Any] = [["ecg"] * 3, ["bcg"] * 3] * bool(result.windows) + [["ppg"] * 3] * bool(
        result.ppg
    )
    rows += [["beat", "rate", "intervals"]] * bool(result.windows)
    rows += [["asic"] * 3, ["asic rate", "level", "level"]] * bool(result.asic)
    rows += [["light", "pulse", "ratio"]] * bool(result.ppg)
    lights = [] if result.ppg else [r for r in ("ppg", "ir", "red") if r in result.signals][:1]
    rows = [["rates"] * 3] * 2 * bool(rates) + [[role] * 3 for role in lights] + rows
    figure = Figure(figsize=(12, 2.2 * len(rows) + 1), layout="constrained")
    figure.suptitle(textwrap.fill(title, 130, max_lines=3), parse_math=False)
    axes = figure.subplot_mosaic(rows)
    shown = result.joined.shown
    start_s = next((row for row in shown.rows if row.beats), shown.rows[0]).start_s
    if rates:
        plot_hub.rates(axes["rates"], rates)
    for role in lights:
        plot_hub.light(axes[role], result, role, start_s, start_s + _SHOWN_S)
    if result.windows:
        _signals(axes["ecg"], axes["bcg"], next(w for w in shown.windows if w.start_s == start_s))
        _averaged_beats(axes["beat"], result)
        _trends(axes["rate"], axes["intervals"], result)
    if result.asic:
        first_s = next((row.r_peaks_s[0] for row in shown.rows if row.r_peaks_s), start_s)
        plot_ecg_digital.panels(
            axes["asic"], axes["asic rate"], axes["level"], result, first_s, first_s + _SHOWN_S
        )
    if result.ppg:
        plot_ppg_core.waveform(axes["ppg"], result.ppg, result.rows, start_s, start_s + _SHOWN_S)
        plot_ppg_core.trends(axes["light"], axes["pulse"], axes["ratio"], result.ppg, result.rows)
    return figure


def as_png(figure: Figure) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # A name may be in a script the font lacks.
        figure.savefig(image, format="png", dpi=100)
    return image.getvalue()


def _signals(ecg_axes: Axes, bcg_axes: Axes, window: Window) -> None:
    stimulus = window.stimulus
    for axes, name, all_codes, taps in (
        (ecg_axes, "ECG", stimulus.ecg_codes, ptt.ECG_TAPS),
        (bcg_axes, "BCG", stimulus.bcg_codes, ptt.BCG_TAPS),
    ):
        codes = all_codes[:_SHOWN]
        time_s = window.start_s + np.arange(len(codes)) / ptt.SAMPLE_RATE_HZ
        filtered_s = window.filtered_times_s(np.arange(golden.FIRST_FILTERED, len(codes)))
        axes.plot(time_s, codes - ptt.MID_SCALE, color="0.75", linewidth=0.7, label="input")
        axes.plot(filtered_s, golden.fir(codes, taps).values, label="filtered (golden model)")
        peaks_s = [peak_s for peak_s in window.r_peaks_s if time_s[0] <= peak_s <= time_s[-1]]
        axes.vlines(peaks_s, 0, 1, "C3", ":", label="R", transform=axes.get_xaxis_transform())
        axes.set(ylabel=f"{name} (codes)", xlabel="Time (s)")
        axes.margins(x=0)
    if window.readout.beats and stimulus.threshold:
        ecg_axes.axhline(stimulus.threshold, color="C2", linewidth=0.8, label="threshold")
    ecg_axes.legend(ncols=4, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)


def _averaged_beats(axes: Axes, result: Result) -> None:
    params = PTT_PROCESSOR.params(result.build)
    windows = result.windows if params.extended else result.joined.shown.windows
    summed = [w for w in windows if w.readout.rj and "bcg" in result.channels]
    for index, window in enumerate(summed[:: len(summed) // _MOST_BEATS_DRAWN + 1]):
        readout = window.readout
        if isinstance(readout, ptt_extended.Readout):
            beat = np.array(readout.beat) * (1 << ptt_extended.BEAT_SHIFT) / readout.summed
        else:
            filtered = golden.fir(window.stimulus.bcg_codes, ptt.BCG_TAPS).values
            beat = golden.windows(params, filtered, np.array(readout.r_waves)).mean(axis=0)
        lag_ms = SAMPLE_MS * np.arange(1, len(beat) + 1)
        axes.plot(lag_ms, beat, color="C0", alpha=0.5, linewidth=1)
        rj_ms, ij_ms = window.vitals.rj_ms, window.vitals.ij_ms
        for name, at_ms, style in (
            ("J", rj_ms, "C3^"),
            ("I", rj_ms and ij_ms and rj_ms - ij_ms, "C2v"),
        ):
            if at_ms:
                axes.plot(
                    at_ms, np.interp(at_ms, lag_ms, beat), style, label=None if index else name
                )
    axes.set(
        title=f"Averaged beat per window{'' if params.extended else ' (golden model)'}",
        xlabel="Time after R (ms)",
    )
    axes.set(ylabel="BCG (codes)", xlim=(0, SAMPLE_MS * params.window_words))
    if axes.get_legend_handles_labels()[0]:
        axes.legend()


def _trends(rate_axes: Axes, interval_axes: Axes, result: Result) -> None:
    middles_s = [(window.start_s + window.end_s) / 2 for window in result.windows]
    for axes, field, label in (
        (rate_axes, "heart_rate_bpm", "Heart rate"),
        (interval_axes, "rj_ms", "RJ"),
        (interval_axes, "ij_ms", "IJ"),
    ):
        values = np.array([getattr(window.vitals, field) for window in result.windows], float)
        axes.plot(middles_s, values, "o-", markersize=4, label=label)
    window_ms = SAMPLE_MS * PTT_PROCESSOR.params(result.build).window_words
    span_s = result.windows[0].start_s, result.windows[-1].end_s
    rate_axes.set(title="Heart rate", xlabel="Time (s)", ylabel="bpm", xlim=span_s)
    interval_axes.set(
        title="Intervals", xlabel="Time (s)", ylabel="ms", xlim=span_s, ylim=(0, 1.1 * window_ms)
    )
    interval_axes.legend()
