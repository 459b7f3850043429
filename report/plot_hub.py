"""The hub's panels of the picture."""

import numpy as np
from matplotlib.axes import Axes

from auricle.analysis.result import Result
from auricle.report.spectrogram import BPM, RateChart


def rates(axes: Axes, chart: RateChart) -> None:
    if chart.spectra is not None:
        first_s, half_bpm = chart.time_s[0] - chart.step_s / 2, (BPM[1] - BPM[0]) / 2
        last_s = first_s + chart.step_s * chart.spectra.shape[1]
        extent = (first_s, last_s, BPM[0] - half_bpm, BPM[-1] + half_bpm)
        axes.imshow(
            chart.spectra, "Greys", aspect="auto", origin="lower", extent=extent, vmin=0, vmax=1.6
        )
    if chart.reference_bpm is not None:
        label = chart.reference_name.lower()
        axes.plot(chart.time_s, chart.reference_bpm, "C2", linewidth=1.2, label=label)
    size = 4 if len(chart.time_s) < 500 else 2
    for label, own, style in (
        ("confident", chart.confident, "C0o"),
        ("doubtful", ~chart.confident, "C1x"),
    ):
        axes.plot(chart.time_s[own], chart.bpm[own], style, markersize=size, label=label)
    behind = "" if chart.spectra is None else ", over the PPG's spectrogram"
    axes.set_title(f"The hub's heart rate{behind}", loc="left")
    axes.set(xlabel="Time (s)", ylabel="bpm", xlim=chart.span_s, ylim=chart.span_bpm)
    axes.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderpad=0)


def light(axes: Axes, result: Result, role: str, start_s: float, end_s: float) -> None:
    """An optical channel as it was recorded, with the pulses that the hub found."""
    channel, origin_s = result.signals[role], result.joined.parts[0].part.start_s
    first, stop = (max(round((s - origin_s) * channel.rate_hz), 0) for s in (start_s, end_s))
    values = channel.samples[first:stop]
    time_s = origin_s + (first + np.arange(len(values))) / channel.rate_hz
    axes.plot(time_s, np.where(np.abs(values) < 1e100, values, np.nan), label="input")
    pulses_s = [s for row in result.rows for s in row.pulse.times_s if start_s <= s <= end_s]
    axes.vlines(pulses_s, 0, 1, "C3", ":", label="pulse", transform=axes.get_xaxis_transform())
    axes.set(ylabel=f"{role.upper()} (the file's unit)", xlabel="Time (s)")
    axes.margins(x=0)
    axes.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderpad=0)
