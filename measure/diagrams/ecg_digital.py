"""The ECG ASIC's configuration pins and its comparator, from the golden models."""

from itertools import pairwise

import numpy as np

from auricle.golden.analog.ecg_asic import DESIGNED, EcgAsic, threshold_v
from auricle.golden.digital.ecg_digital import config
from auricle.golden.digital.ecg_digital.beats import BeatTimer
from auricle.golden.subject import RATE_HZ
from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import config as ecg_config

from .heartbeat import quiet_body
from .svg import PALE_GREY
from .timing import Timing, highs, runs


def load() -> str:
    bits, before = ecg_config.BITS, ecg_config.pack(ecg_config.DEFAULTS)
    word = ecg_config.pack(ecg_config.DEFAULTS | {"c_gnd": 23, "c_vdd": 6})
    cycles, chain, sdo, changed = config.load(word), config.Chain(), [], []
    for pins in cycles:
        sdo.append(chain.sdo)
        chain.clock(pins)
        changed.append(int(chain.latched != config.bits(before)))

    edges = [0, bits, 2 * bits, 2 * bits + 1, 2 * bits + 2, len(cycles)]
    steps = ("shift the complement in", "shift the word in", "latch", "capture", "read back")
    chart = Timing("A load of the ASIC's configuration")
    heading = "A load. The latch and the capture take one clock each, and are drawn wider"
    chart.panel(heading, -4, *edges, len(cycles) + 4, shares=(4, bits, bits, 18, 18, bits, 4))
    named = [(*span, step) for span, step in zip(pairwise(edges), steps, strict=True)]
    chart.words("step", named, [PALE_GREY] * len(steps))
    for pin in ("shift", "sdi", "latch", "capture"):
        chart.level(f"cfg_{pin}", highs(cycle[pin] for cycle in cycles))
    # The ASIC acts on the falling edge, in the middle of the controller's clock.
    chart.level("cfg_sdo", highs([*[sdo[0]] * 4, *sdo, *[chain.sdo] * 5], -4.5))
    outputs = [(on, off, ("old word", "new word")[new]) for on, off, new in runs(changed, 0.5)]
    chart.words("analog circuits", outputs)
    checks = (bits, 2 * bits, "must be the complement"), (edges[-2], edges[-1], "must be the word")
    chart.measure(*checks, name="check of cfg_sdo")
    chart.guides(*edges)
    chart.axis("clocks", edges)
    return chart.svg()


def beat() -> str:
    body, settings = quiet_body(6), ecg.REGISTERS.defaults()
    clocks = np.arange(6 * ecg.CLOCK_HZ)
    electrodes_v = np.interp(
        clocks * RATE_HZ / ecg.CLOCK_HZ, np.arange(len(body.electrodes_v)), body.electrodes_v
    )
    asic, r_clock = EcgAsic(electrodes_v), round(body.r_peaks_s[4] * ecg.CLOCK_HZ)
    first, last = r_clock - 114, r_clock + 152

    # The `adaptive` mode sets V_DC to about half of the peak.
    fast_v, slow_v = (v[first:last] for v in asic.voltages(ecg_config.pack(ecg_config.DEFAULTS)))
    half_v = (fast_v - slow_v).max() / 2
    c_gnd, c_vdd = min(ecg_config.LADDER, key=lambda pair: abs(ecg_config.v_dc(*pair) - half_v))
    word = ecg_config.pack(ecg_config.DEFAULTS | {"c_gnd": c_gnd, "c_vdd": c_vdd})
    d_out = asic(word, first, last)
    debounced, _ = BeatTimer(settings).feed(d_out)

    clock_ms = 1e3 / ecg.CLOCK_HZ
    times_ms = (clocks[first:last] - r_clock) * clock_ms
    (raw,) = highs(d_out, times_ms[0], clock_ms)
    (pulse,) = highs(debounced, times_ms[ecg.INPUT_DELAY], clock_ms)
    strobe_ms = pulse[1] + clock_ms

    chart = Timing("From the ECG to a beat")
    chart.panel("One R wave of the synthetic subject, at the reset gain", -60, 80)
    chart.curves("electrodes", times_ms, electrodes_v[first:last], height=60, marks=[(0, "R")])
    limit_v = slow_v + threshold_v(word) - DESIGNED.offset_v
    chart.curves("fast path (blue)\nslow path plus\nV_DC (red)", times_ms, fast_v, limit_v)
    chart.level("d_out", [raw])
    chart.level("debounced", [pulse])
    chart.level("r_wave", [(strobe_ms, strobe_ms + clock_ms)])
    chart.measure((0, sum(pulse) / 2, "the entry's time is the midpoint: R plus fixed delays"))
    chart.guides(0, sum(pulse) / 2)
    chart.measure((*pulse, "the entry's width"))
    chart.axis("ms after R", range(-60, 81, 20))
    return chart.svg()
