"""Measure the PPG core's compiled RTL: print the manual's tables and draw its plots in a folder."""

import argparse
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from auricle.cli.power_inputs import estimate_jobs
from auricle.golden.analog.ppg_core.light import DESIGN_COUPLING, MEASURED_COUPLING, OFFICE, Ambient
from auricle.golden.analog.ppg_core.noise import NOISE
from auricle.golden.analog.ppg_core.power import power_w
from auricle.host.ppg_core.driver import target_steps
from auricle.spec import ppg_core as ppg
from auricle.spec.cores import PPG_CORE
from auricle.spec.ppg_core import Mode
from auricle.spec.ppg_core.decimator import PASS_HZ, RATE_HZ, STOP_HZ, TAPS
from measure.labs import ppg_core as lab

FLICKER_HZ = (50, 60, 75, 100, 120)
HARMONICS = range(1, 26)
FLICKER_A = 0.8e-6
THESIS_FLICKER_A = 0.64e-6
TARGET_DB = 67
STATIC_UA = (1, 10, 30, 50, 100)
OSU_180_NM = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")


def filter_response(pool: Executor, folder: Path) -> None:
    cycles = np.arange(1, lab.TONE_SAMPLES // 2 + 1)
    tones_hz = cycles * RATE_HZ / lab.TONE_SAMPLES
    tones_db = np.concatenate(list(pool.map(lab.tone_gains_db, cycles.reshape(11, -1).tolist())))
    hz = np.linspace(0.01, RATE_HZ / 2, 33_000)
    gain = np.abs(signal.freqz(TAPS, worN=hz, fs=RATE_HZ)[1])
    gain_db = 20 * np.log10(gain / gain[-1])
    for name, at_hz, db in (("Coefficients", hz, gain_db), ("Tones", tones_hz, tones_db)):
        print(
            f"{name}: stop band {-db[at_hz <= STOP_HZ].max():.1f} dB, ripple "
            f"{np.ptp(db[at_hz >= PASS_HZ]):.3f} dB, {np.interp(320, at_hz, db):.2f} dB at 320 Hz"
        )
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    whole, top = figure.subplots(1, 2, width_ratios=(3, 1))
    for axes, limits in ((whole, ((0, 330), (-115, 5))), (top, ((319, 330), (-4, 0.5)))):
        axes.plot(hz, gain_db, linewidth=0.8, label="from the coefficients")
        axes.plot(tones_hz, tones_db, "C1.", markersize=3, label="tones through the RTL")
        axes.set(xlim=limits[0], ylim=limits[1], xlabel="Frequency (Hz)", ylabel="Gain (dB)")
    whole.axhline(-87, color="0.5", linestyle=":", label="the chip's stop band")
    whole.legend(loc="upper left")
    figure.savefig(folder / "ppg_filter.png", dpi=90)


def flicker(pool: Executor) -> None:
    tones_hz = sorted({hz * order for hz, order in product(FLICKER_HZ, HARMONICS)})
    measure = partial(lab.rejection_db, peak_a=FLICKER_A, duration_s=10, **lab.CENTRED)
    falls_db = dict(zip(tones_hz, pool.map(measure, tones_hz), strict=True))
    for hz in FLICKER_HZ:
        family = [hz * order for order in HARMONICS]
        least_db = min(falls_db[each] for each in family if falls_db[each] >= TARGET_DB)
        passing = ", ".join(
            f"{each} Hz at {lab.alias_hz(each):.1f} Hz: {falls_db[each]:.0f} dB"
            for each in family
            if not falls_db[each] >= TARGET_DB
        )
        print(f"| {hz} | {falls_db[hz]:.0f} | {least_db:.0f} | {passing or 'None'} |")
    print(f"120 Hz with `fast` running: {lab.rejection_db(120, THESIS_FLICKER_A):.0f} dB")


def noise() -> None:
    for static_ua in STATIC_UA:
        loop = lab.run(lab.still(), 41, target=target_steps(static_ua * 1e-6), led_min=1)
        print(f"Noise at {static_ua} uA: {1e9 * lab.band_rms(loop.currents.diode_a):.2f} nA rms")
    alone = NOISE._replace(flicker_a=30e-9)
    loop = lab.run(lab.still(lab.CENTRED_AMBIENT), 61, alone, **lab.CENTRED)
    print(f"1/f removed: {lab.drift_removed_db():.0f} dB slow, {lab.removed_db(loop):.0f} dB wide")


def settling(pool: Executor) -> None:
    for mode, step_a, phase_s in ((Mode.FAST, 20e-6, 5), (Mode.PUBLISHED, 2e-6, 15)):
        jobs = [
            pool.submit(lab.settle, mode, static_ua * 1e-6, pulse, step_a, phase_s)
            for static_ua, pulse in product(STATIC_UA, (0.0025, 0.01, 0.02))
        ]
        times_s = np.array([job.result() for job in jobs])
        print(
            f"{mode.name}, reset, on, off: {times_s.min(0).round(2)} to {times_s.max(0).round(2)}"
        )


def power(liberty: Path, recordings: Sequence[Path]) -> None:
    """The analog blocks are the thesis's, and the digital core is ours, in that library."""
    (job,) = estimate_jobs([(PPG_CORE, "published")], liberty, recordings)
    core = job()
    core_w = core.power_w or core.switching_w
    print(f"Our digital core: {1e6 * core_w:.1f} uW on {core.source}")
    for coupling, mode in product(
        (MEASURED_COUPLING, DESIGN_COUPLING), (Mode.FAST, Mode.PUBLISHED)
    ):
        loop = lab.run(lab.pulsing(8, OFFICE, coupling), 8, mode=mode, slot_clocks=ppg.SLOT_CLOCKS)
        parts = power_w(loop.probe.waveforms[-100 * ppg.SLOTS :], digital_core_w=core_w)
        whole_uw = 1e6 * sum(parts.values())
        print(
            f"Power, {mode.name} at {coupling:g}: {whole_uw:.0f} uW, "
            f"or {whole_uw - 1e6 * core_w:.0f} uW without the digital core"
        )


def plot_settling(folder: Path) -> None:
    figure = Figure(figsize=(11, 5), layout="constrained")
    panels = figure.subplots(2, 2, sharex="col")
    for (top, bottom), mode, end_s in zip(
        panels.T, (Mode.FAST, Mode.PUBLISHED), (3, 24), strict=True
    ):
        scene = lab.pulsing(end_s, lab.lamp(8e-6 if mode == Mode.FAST else 4e-6, end_s / 3, np.inf))
        loop = lab.run(scene, end_s, mode=mode)
        frames = loop.golden.frames
        time_s = np.arange(len(frames.codes)) * ppg.FRAME_S
        for name in ("led_ir", "dre_ir", "dre_dark"):
            top.step(time_s, frames.codes[:, ppg.Codes._fields.index(name)], label=name)
        for name, slot in (("infrared slot", ppg.IR_SLOT), ("a dark slot", 0)):
            bottom.plot(time_s, frames.adc[:, slot] * ppg.ADC_STEP_V, linewidth=0.8, label=name)
        bottom.axhspan(0.12, 1.68, color="0.93", zorder=0)
        top.set(title=f"{mode.name.lower()}: a lamp comes on at {end_s / 3:g} s", ylabel="Code")
        bottom.set(xlabel="Time (s)", ylabel="Held voltage (V)")
    for axes in panels[:, 0]:
        axes.legend(loc="upper right")
    figure.savefig(folder / "ppg_settling.png", dpi=90)


def plot_spectrum(folder: Path) -> None:
    ambient = Ambient(steady_a=2e-6, flicker_a=(0.4e-6, 0.1e-6, 0.03e-6))
    loop = lab.run(lab.pulsing(31, ambient), 31)
    before_a = lab.ADC_STEP_A * loop.golden.frames.adc[200:].ravel()[1::2]
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    for axes, title, values_a, rate_hz in zip(
        figure.subplots(1, 2, sharey=True),
        ("Before: the infrared conversions", "After: the driver's photocurrent"),
        (before_a, loop.currents.diode_a[200:, 1]),
        (lab.INPUT_HZ, lab.OUTPUT_HZ),
        strict=True,
    ):
        hz, power = signal.welch(values_a, rate_hz, nperseg=round(6 * rate_hz), scaling="spectrum")
        axes.plot(hz, 10 * np.log10(power / 1e-18), linewidth=0.7)
        axes.set(title=title, xlabel="Frequency (Hz)", ylabel="dB over 1 nA rms", xlim=(0, hz[-1]))
    figure.savefig(folder / "ppg_spectrum.png", dpi=90)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder for the plots")
    parser.add_argument("--liberty", type=Path, default=OSU_180_NM, help="the core's cells")
    parser.add_argument(
        "--recording", type=Path, action="append", default=[], help="the light for its power"
    )
    given = parser.parse_args()
    out = given.out
    plot_settling(out)
    plot_spectrum(out)
    with ProcessPoolExecutor() as workers:
        filter_response(workers, out)
        flicker(workers)
        settling(workers)
    noise()
    power(given.liberty, given.recording)
