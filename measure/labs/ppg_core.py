"""Measurements of the compiled PPG core, as on a test bench. Each run is checked bit for bit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle

import numpy as np
from scipy import fft, signal

from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import (
    DESIGN_COUPLING,
    NIGHT,
    Ambient,
    Course,
    Scene,
    sampled,
    steady,
)
from auricle.golden.analog.ppg_core.noise import NOISE, Noise
from auricle.golden.digital.ppg_core.entries import FIRST_OUTPUT
from auricle.golden.digital.ppg_core.loop import FrontEnd
from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, synthesize
from auricle.host.ppg_core.driver import target_steps
from auricle.sim.loops.ppg_core.closed_loop import Loop, close_loop
from auricle.sim.tally import Tally
from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Floats

OUTPUT_HZ = 1 / ppg.FRAME_S
INPUT_HZ = OUTPUT_HZ * ppg.SLOTS / 2
TONE_SAMPLES = 661
"""A tone's period. It is odd, so the outputs that are kept visit every phase of it."""
ADC_STEP_A = ppg.ADC_STEP_V * 1e-6
"""At the reset settings, which give 1 V for 1 uA."""
BAND_HZ = (0.1, 10.0)

# Manual codes, and light that puts every slot at mid-scale with them.
CENTRED = {
    "mode": ppg.Mode.MANUAL,
    **dict.fromkeys(("manual_led_red", "manual_led_ir"), 75),
    **dict.fromkeys(("manual_dre_red", "manual_dre_ir"), 81),
    "manual_dre_dark": 5,
}
CENTRED_AMBIENT = Ambient(steady_a=5 * ppg.DRE_STEP_A)


def run(scene: Scene, duration_s: float, noise: Noise | None = NOISE, /, **settings: int) -> Loop:
    return _checked(lambda: PpgFrontEnd(scene, noise=noise), duration_s, settings)


def _checked(
    front_end: Callable[[], FrontEnd], duration_s: float, settings: Mapping[str, int]
) -> Loop:
    tally = Tally()
    loop = close_loop(front_end, duration_s, tally, settings)
    tally.require_match()
    return loop


def still(ambient: Course = NIGHT, coupling: float = DESIGN_COUPLING) -> Scene:
    """Tissue without a pulse."""
    return Scene(red=steady(coupling), ir=steady(coupling), ambient=ambient)


def pulsing(
    duration_s: float,
    ambient: Course = NIGHT,
    coupling: float = DESIGN_COUPLING,
    *,
    seed: int = 0,
    **subject: float,
) -> Scene:
    """The mean synthetic subject, with the changes in ``subject``."""
    body = synthesize(
        replace(MEAN_SUBJECT, **subject), duration_s=duration_s + 1, rng=np.random.default_rng(seed)
    )
    red, ir = (sampled(coupling * level, RATE_HZ) for level in (body.red, body.ir))
    return Scene(red=red, ir=ir, ambient=ambient)


def tone_gains_db(cycles: Sequence[int]) -> Floats:
    """The gain, against that at 330 Hz, of full-scale tones of so many cycles in ``TONE_SAMPLES``.

    They stand in for the ADC's input, two at a time. A tone is judged at its own frequency, so its
    quantisation, which would swamp the stop band, does not count.
    """
    gains = []
    phases = np.arange(TONE_SAMPLES)
    for pair in np.resize(cycles, ((len(cycles) + 1) // 2, 2)):
        waves = np.cos(2 * np.pi * np.outer(phases, pair) / TONE_SAMPLES)
        codes = np.rint(ppg.ADC_MAX / 2 * (1 + waves)).astype(np.int64)
        duration_s = (TONE_SAMPLES + ppg.SPAN_FRAMES) * ppg.FRAME_S
        entries = _checked(partial(_player, codes.ravel().tolist()), duration_s, CENTRED).entries
        outputs = np.zeros((TONE_SAMPLES, 2))
        newest = (4 * (FIRST_OUTPUT + phases) + 3) % TONE_SAMPLES
        outputs[newest] = np.column_stack([entries["red"], entries["ir"]])[:TONE_SAMPLES]
        through, given = (fft.rfft(each, axis=0)[pair, [0, 1]] for each in (outputs, codes))
        gains += np.abs(through / given).tolist()
    return np.asarray(20 * np.log10(np.array(gains[: len(cycles)]) / (4 * ppg.LIT_GAIN)))


def _player(codes: Sequence[int]) -> FrontEnd:
    repeating = cycle(codes)
    return lambda waveform: next(repeating)


def alias_hz(hz: float) -> float:
    """Where a tone of ambient light appears in the output."""
    return abs(hz - OUTPUT_HZ * round(hz / OUTPUT_HZ))


def rejection_db(hz: float, peak_a: float, duration_s: float = 20.0, **settings: int) -> float:
    """How far flicker falls from the photodiode to the driver's photocurrent, after 1 s."""
    ambient = replace(CENTRED_AMBIENT, flicker_hz=hz, flicker_a=(peak_a,))
    currents = run(still(ambient), duration_s + 1, **settings).currents
    late = currents.time_s > 1
    angles = 2 * np.pi * hz * currents.time_s[late]
    basis = np.column_stack([np.cos(angles), np.sin(angles), np.ones_like(angles)])
    left_a = np.hypot(*np.linalg.lstsq(basis, currents.diode_a[late])[0][:2]).max()
    return float(20 * np.log10(peak_a / left_a))


def unfiltered_a(loop: Loop) -> Floats:
    """The lit slots' residues, as a front end without the dark slots and filters would give."""
    levels = np.reshape(loop.probe.levels[: loop.golden.frames.adc.size], (-1, ppg.SLOTS))
    return np.asarray(ADC_STEP_A * levels[:, [ppg.RED_SLOT, ppg.IR_SLOT]], np.float64)


def band_rms(values: Floats) -> float:
    """The larger of the two columns' rms in ``BAND_HZ``, leaving out the first second."""
    hz, power = signal.periodogram(values[round(OUTPUT_HZ) :], OUTPUT_HZ, "hann", axis=0)
    inside = (hz >= BAND_HZ[0]) & (hz <= BAND_HZ[1])
    return float(np.sqrt(power[inside].sum(axis=0).max() * hz[1]))


def drift_removed_db(duration_s: float = 41.0) -> float:
    """How far 100 nA rms of ambient light with a 1/f spectrum, all within ``BAND_HZ``, falls."""
    count = round(duration_s * RATE_HZ)
    hz = fft.rfftfreq(count, 1 / RATE_HZ)
    shape = ((hz >= BAND_HZ[0]) & (hz <= BAND_HZ[1])) / np.sqrt(hz.clip(BAND_HZ[0]))
    drift = fft.irfft(shape * fft.rfft(np.random.default_rng(0).standard_normal(count)), count)
    ambient = sampled(CENTRED_AMBIENT.steady_a + 100e-9 * drift / drift.std(), RATE_HZ)
    return removed_db(run(still(ambient), duration_s, **CENTRED))


def removed_db(loop: Loop) -> float:
    """The power in ``BAND_HZ`` without modulation and filtering, over that with them."""
    return float(20 * np.log10(band_rms(unfiltered_a(loop)) / band_rms(loop.currents.diode_a)))


def settling_s(loop: Loop, start_s: float, end_s: float) -> float:
    """From ``start_s`` until the last clipped conversion or change of a code before ``end_s``."""
    frames = loop.golden.frames
    moving = frames.railed | np.append(frames.new_codes[1:], False)
    ends_s = (np.flatnonzero(moving) + 1) * ppg.FRAME_S
    return float(ends_s[ends_s <= end_s].max(initial=start_s) - start_s)


def lamp(current_a: float, on_s: float, off_s: float) -> Course:
    return lambda time_s: np.where((time_s >= on_s) & (time_s < off_s), current_a, 0.0)


def settle(mode: ppg.Mode, static_a: float, pulse: float, step_a: float, phase_s: float) -> Floats:
    """Seconds to settle from reset, after ``step_a`` of light comes on, and after it goes off."""
    scene = pulsing(
        3 * phase_s,
        lamp(step_a, phase_s, 2 * phase_s),
        perfusion=min(pulse, 1e-6 / static_a),
        light_breathing=0,
    )
    loop = run(scene, 3 * phase_s, mode=mode, target=target_steps(static_a), led_min=1)
    return np.array([settling_s(loop, n * phase_s, (n + 1) * phase_s) for n in range(3)])
