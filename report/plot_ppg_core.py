"""The PPG's panels in the picture of a replay."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from auricle.analysis.replay.ppg_core import PpgReplay
from auricle.analysis.replay.window_row import Row
from auricle.host.ppg_core.pulses import ratio_of_ratios

_COLOURS = (("red", "C3"), ("infrared", "C4"))


def waveform(axes: Axes, ppg: PpgReplay, rows: Sequence[Row], start_s: float, end_s: float) -> None:
    currents = ppg.currents
    shown = (currents.time_s >= start_s) & (currents.time_s < end_s)
    for (name, colour), current_a in zip(_COLOURS, currents.diode_a[shown].T, strict=True):
        axes.plot(currents.time_s[shown], 1e6 * current_a, colour, label=name)
    pulses_s = [at_s for row in rows for at_s in row.pulse.times_s if start_s <= at_s < end_s]
    axes.vlines(pulses_s, 0, 1, "C0", ":", label="pulse", transform=axes.get_xaxis_transform())
    axes.set(ylabel="Photocurrent (uA)", xlabel="Time (s)", xlim=(start_s, end_s))
    axes.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)


def trends(light: Axes, pulse: Axes, ratio: Axes, ppg: PpgReplay, rows: Sequence[Row]) -> None:
    for (_, colour), current_a in zip(_COLOURS, ppg.currents.diode_a.T, strict=True):
        light.plot(ppg.currents.time_s, 1e6 * current_a, colour, linewidth=0.5)
    middles_s = [(row.start_s + row.end_s) / 2 for row in rows]
    found = np.array([(row.pulse.rate_bpm, ratio_of_ratios(row.pulse)) for row in rows], float)
    for axes, values in zip((pulse, ratio), found.T, strict=True):
        axes.plot(middles_s, values, "o-", markersize=4)
    for axes, title, unit in (
        (light, "Photocurrent", "uA"),
        (pulse, "Pulse rate", "bpm"),
        (ratio, "Ratio of ratios", ""),
    ):
        axes.set(title=title, xlabel="Time (s)", ylabel=unit)
    light.margins(x=0)
    for axes in (pulse, ratio):
        axes.set_xlim(rows[0].start_s, rows[-1].end_s)
    ratio.set_ylim(0, max(2, ratio.get_ylim()[1]))
