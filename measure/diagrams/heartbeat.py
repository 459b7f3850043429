"""One heartbeat of the synthetic subject, with the intervals that the cores measure."""

from dataclasses import replace

import numpy as np

from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, Body, synthesize

from .timing import Timing

QUIET = replace(MEAN_SUBJECT, nsde=0, mains_v=0, muscle_v_rms=0, light_breathing=0)


def quiet_body(duration_s: float) -> Body:
    """The mean subject without noise or mains."""
    return synthesize(QUIET, duration_s=duration_s, rng=np.random.default_rng(0))


def one_beat() -> str:
    body = quiet_body(5)
    j_ms = QUIET.rj_ms
    i_ms, edge_ms = j_ms - QUIET.ij_ms, j_ms + QUIET.ptt_ms
    lags_ms = np.arange(-200, 561, 2)
    shown = np.rint((body.r_peaks_s[2] + lags_ms / 1e3) * RATE_HZ).astype(int)

    chart = Timing("One heartbeat of the synthetic subject")
    chart.panel("One heartbeat of the synthetic subject, without its noise", -200, 560)
    for name, signal, marks in (
        ("ECG\nthe heart's voltage", body.electrodes_v, [(0.0, "R")]),
        ("BCG\nthe body's recoil", body.acceleration_g, [(i_ms, "I"), (j_ms, "J")]),
        ("PPG\nblood in the skin\n(less light is up)", -body.ir, [(edge_ms, "edge")]),
    ):
        chart.curves(name, lags_ms, signal[shown], height=90, marks=marks)
    chart.measure((i_ms, j_ms, "IJ"))
    chart.measure((0, j_ms, "RJ"), (j_ms, edge_ms, "PTT"))
    chart.measure((0, edge_ms, "PAT"))
    chart.guides(0, i_ms, j_ms, edge_ms)
    chart.axis("ms after R", range(-200, 501, 100))
    return chart.svg()
