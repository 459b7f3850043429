"""Measure the ECG controller's compiled RTL: print the manual's tables and draw its plot.

The arguments are the folder for the plot and the folder of real recordings.
"""

import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from auricle.analysis.ec57 import Score, total
from auricle.golden.analog.ecg_asic import EcgAsic, threshold_v
from auricle.host.ecg_digital.driver import PATH_DELAY_S, PRESETS, tuned
from auricle.recordings.readers import read_recording
from auricle.spec.ecg_digital import CLOCK_HZ
from measure.labs import ecg_digital as lab

Found = tuple[float, Score]


def measure(
    path: Path, sign: int = 1, start_s: float | None = None, ear: dict[str, int] | None = None
) -> Found:
    volts, true_s = lab.record(path)
    loop = lab.run(sign * (lab.at_the_ear(volts, true_s) if ear else volts), **ear or {})
    found_s = loop.beats.time_s - PATH_DELAY_S
    return lab.lock_s(loop), lab.score(true_s, found_s, start_s or lab.lock_s(loop))


def rates(score: Score) -> str:
    return f"{score.sensitivity:.2f} | {score.predictivity:.2f}"


def tables(pool: Executor, data: Path) -> None:
    clean = [data / "mitdb" / name for name in lab.CLEAN_RECORDS]
    for sign in (1, -1):
        for path, (lock_s, s) in zip(
            clean, pool.map(partial(measure, sign=sign), clean), strict=True
        ):
            timing = f"{1e3 * s.errors_s.mean():.1f} | {1e3 * s.errors_s.std():.2f}"
            print(f"| {path.name} | {sign:+} | {lock_s:.0f} | {rates(s)} | {timing} |")

    every = sorted(path.with_suffix("") for path in (data / "mitdb").glob("*.hea"))
    found = list(pool.map(partial(measure, start_s=300), every))
    for path, (lock_s, s) in zip(every, found, strict=True):
        print(f"| {path.name} | {lock_s:.0f} | {rates(s)} |")
    print("All:", rates(total([s for _, s in found])))

    for name, settings in (("published corners", tuned(gain_db=84)), ("preset", PRESETS["ear"])):
        found = list(pool.map(partial(measure, start_s=60, ear=settings), every))
        eight = [s for path, (_, s) in zip(every, found, strict=True) if path in clean]
        worst = min(s.sensitivity for s in eight)
        print(f"Ear, {name}: eight {rates(total(eight))}, worst {worst:.1f}")
        print(f"Ear, {name}: all {rates(total([s for _, s in found]))}")

    patients = [(name, patient) for name in ("ppg", "breath") for patient in ("04", "22", "41")]
    for name, patient in (*patients, ("bcg", "")):
        loop, s = lab.other_signal(data, name, patient)
        print(f"| {name} {patient} | {lab.lock_s(loop):.0f} | {s.true} | {rates(s)} |")


def scenarios(folder: Path, data: Path) -> None:
    count = 300 * CLOCK_HZ
    volts, true_s = lab.record(data / "mitdb/100")
    ear_v, volts, true_s = (
        lab.at_the_ear(volts, true_s)[:count],
        volts[:count],
        true_s[true_s < 299],
    )
    drift_v, muscle_v = (
        1e-3 * lab.on_clock(read_recording(data / "nstdb" / name).channels[0])[:count]
        for name in ("bw", "ma")
    )
    figure = Figure(figsize=(11, 8), layout="constrained")
    shown = np.arange(150 * CLOCK_HZ, 158 * CLOCK_HZ)
    for axes, (title, electrodes_v, settings) in zip(
        figure.subplots(4, sharex=True),
        (
            ("Rest, 52 dB", volts, tuned(gain_db=52)),
            ("Baseline drift, 52 dB", volts + drift_v, tuned(gain_db=52)),
            ("Muscle noise and clipping, 64 dB", volts + muscle_v / 4, tuned(gain_db=64)),
            ("At the ear, 30 uV, 84 dB", ear_v, tuned(gain_db=84)),
        ),
        strict=True,
    ):
        loop = lab.run(electrodes_v, **settings)
        clocks, words = zip(*loop.golden.words, strict=True)
        qrs_v, baseline_v = EcgAsic(electrodes_v).voltages(words[-1])
        v_dc = np.array([*map(threshold_v, words)])[np.searchsorted(clocks, shown, "right") - 1]
        axes.plot(shown / CLOCK_HZ, qrs_v[shown], linewidth=0.8, label="QRS amplifier")
        axes.plot(shown / CLOCK_HZ, baseline_v[shown] + v_dc, label="baseline + V_DC")
        axes.plot(loop.beats.time_s, 0 * loop.beats.time_s + 0.03, "C3^", label="the RTL's beats")
        s = lab.score(true_s, loop.beats.time_s, 60)
        scores = f"sensitivity {s.sensitivity:.1f}%, predictivity {s.predictivity:.1f}%"
        axes.set(title=f"{title}: {scores}", ylabel="V", ylim=(-0.02, 0.9), xlim=(150, 158))
    axes.set_xlabel("Time (s)")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(folder / "ecg_scenarios.png", dpi=90)


if __name__ == "__main__":
    if not sys.argv[2]:
        sys.exit("set AURICLE_DATA to the folder of real recordings")
    out, recordings = map(Path, sys.argv[1:])
    scenarios(out, recordings)
    with ProcessPoolExecutor() as workers:
        tables(workers, recordings)
