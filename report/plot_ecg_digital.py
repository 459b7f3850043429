"""The ECG ASIC's panels in the picture of a replay."""

import numpy as np
from matplotlib.axes import Axes

from auricle.analysis.result import Result
from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import config as ecg_config


def panels(
    signal: Axes, rate: Axes, level: Axes, result: Result, start_s: float, end_s: float
) -> None:
    asic = result.asic
    assert asic
    first, last = (round((at_s - asic.start_s) * ecg.CLOCK_HZ) for at_s in (start_s, end_s))
    shown_mv = 1e3 * asic.electrodes_v[first:last]
    signal.plot(start_s + np.arange(len(shown_mv)) / ecg.CLOCK_HZ, shown_mv, label="ASIC's input")
    peaks_s = [at_s for row in result.rows for at_s in row.r_peaks_s if start_s <= at_s < end_s]
    signal.vlines(peaks_s, 0, 1, "C3", ":", label="R", transform=signal.get_xaxis_transform())
    signal.set(ylabel="ECG, scaled (mV)", xlabel="Time (s)", xlim=(start_s, end_s))
    signal.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)

    middles_s = [(row.start_s + row.end_s) / 2 for row in result.rows]
    rates = np.array([row.vitals.heart_rate_bpm for row in result.rows], float)
    rate.plot(middles_s, rates, "o-", markersize=4)
    clocks, words = zip(*asic.loop.golden.words, strict=True)
    fields = [ecg_config.unpack(word) for word in (*words, words[-1])]
    volts = [ecg_config.v_dc(f["c_gnd"], f["c_vdd"]) * (1 - 2 * f["reverse"]) for f in fields]
    times_s = asic.start_s + np.array([*clocks, asic.loop.golden.clocks]) / ecg.CLOCK_HZ
    level.step(times_s, volts, where="post")
    span_s = result.rows[0].start_s, result.rows[-1].end_s
    rate.set(title="Heart rate from the ASIC", xlabel="Time (s)", ylabel="bpm", xlim=span_s)
    level.set(title="V_DC", xlabel="Time (s)", ylabel="V", xlim=times_s[[0, -1]])
