"""The feedback against its model, in a loop with a plant made to reach every corner."""

from collections.abc import Iterable, Mapping

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ppg_core import feedback as golden
from auricle.hdl.ppg_core.feedback import SETTINGS, Feedback
from auricle.hdl.ppg_core.streams import CODES
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core import Mode

Step = tuple[int, Mapping[str, float]]
"""So many frames, after a change to some registers or to the plant. The plant's unit is a DRE
step: ``ambient`` light, the ``red`` and ``ir`` light of one LED step, and random ``flicker``."""


def design() -> Design:
    return convert("feedback", Feedback(), ["sync"])


async def check(bench: Bench, steps: Iterable[Step]) -> None:
    state = {**ppg.REGISTERS.defaults(), "ambient": 5, "red": 1, "ir": 1.7, "flicker": 0.02}
    model, frame = None, 0
    for frames, changes in steps:
        state |= changes
        settings = {name: int(state[name]) for name in SETTINGS.members}
        if model is None:
            model = golden.Feedback(settings)
            await bench.reset(settings=struct(SETTINGS, **settings))
            bench.tally.value("changing at the start", (await bench.clock())["changing"], 1)
        await bench.drive(settings=struct(SETTINGS, **settings))
        for _ in range(frames):
            codes = model.codes
            for name, code in codes._asdict().items():
                ours = bench.read("codes") >> CODES[name].offset & ppg.CODE_MAX
                bench.tally.value(f"{name}, frame {frame}", ours, code)
            light = state["ambient"] + bench.rng.normal(
                -codes.dre_dark, state["flicker"], ppg.SLOTS
            )
            light[ppg.RED_SLOT] += state["red"] * codes.led_red + codes.dre_dark - codes.dre_red
            light[ppg.IR_SLOT] += state["ir"] * codes.led_ir + codes.dre_dark - codes.dre_ir
            adc = (256 + 112 * light).astype(np.int64).clip(0, ppg.ADC_MAX).tolist()
            for slot, code in enumerate(adc):
                await bench.clock(update=0, i__valid=1, i__payload=code | slot << ppg.ADC_BITS)
            seen = await bench.clock(update=1, i__valid=0)
            flags = (*model.frame(adc, settings), model.codes != codes)
            for name, flag in zip(("searching", "too_bright", "changing"), flags, strict=True):
                bench.tally.value(f"{name}, frame {frame}", seen[name], flag)
            frame += 1


@bench_test
async def fast_searches_tracks_and_searches_again(bench: Bench) -> None:
    steps: list[Step] = [(30, {"mode": Mode.FAST}), (15, {"ambient": 15}), (45, {"ambient": 40})]
    steps += [(45, {"red": 0.5}), (45, {"ir": 0}), (50, {"ambient": 240}), (60, {"ambient": 300})]
    await check(bench, [*steps, (45, {"ambient": -5, "red": 0}), (20, {"led_max": 100})])


@bench_test
async def the_guard_ends_on_time(bench: Bench) -> None:
    """The thresholds close in until only the guard's narrower ones could be passed."""
    start: Step = (24, {"mode": Mode.FAST, "flicker": 0, "low": 0, "high": 511})
    there_and_back: list[Step] = [
        (1, {"high": 100}),
        (1, {"high": 511, "low": 200}),
        (1, {"low": 0}),
    ]
    end = ppg.GUARD_FRAMES - 12
    for rail, frames in ((-1, end - 2), (1, end - 1), (1, end - 2), (-1, end + 140)):
        # A frame on a rail moves the codes by a step, and the light then follows them.
        steps: list[Step] = [start, (1, {"ambient": 50 * rail}), (9, {"ambient": 5 + rail})]
        await check(bench, [*steps, *there_and_back, (frames, {}), (4, {"low": 250})])


@bench_test
async def a_reading_on_a_threshold_is_inside(bench: Bench) -> None:
    start = {"mode": Mode.PUBLISHED, "hold_off": 0, "ambient": 0, "flicker": 0}
    await check(bench, [(3, {**start, "low": 256, "high": 256}), (1, {"high": 255})])
    await check(bench, [(3, {**start, "ambient": 1, "high": 367}), (3, {"low": 257, "high": 511})])


@bench_test
async def published_keeps_its_hold_off(bench: Bench) -> None:
    start = {"mode": Mode.PUBLISHED, "target": 20, "led_min": 2, "led_max": 9, "hold_off": 12}
    steps: list[Step] = [(120, start), (60, {"ambient": 25}), (280, {"hold_off": 255})]
    steps += [(260, {"hold_off": 0, "ambient": 300}), (40, {"ambient": 240, "hold_off": 1})]
    await check(bench, steps)
    await check(bench, [(40, {**start, "target": 1, "ambient": -30})])


@bench_test
async def random_settings_and_light(bench: Bench) -> None:
    rng = bench.rng

    def change() -> dict[str, float]:
        choices = {
            **{name: int(rng.integers(256)) for name in SETTINGS.members},
            "mode": int(rng.choice([Mode.FAST, Mode.FAST, Mode.PUBLISHED, Mode.MANUAL])),
            "manual_dre_red": int(rng.choice([0, 255, 77])),
            "hold_off": int(rng.integers(6)),
            "led_min": int(rng.choice([0, 8, 130])),
            "low": int(rng.integers(200)),
            "high": int(rng.integers(312, 512)),
            "ambient": rng.choice([0, 30, 250, 260]) + rng.random(),
            "red": rng.choice([0, 0.2, 1, 5]),
            "ir": 2 * rng.random(),
            "flicker": rng.choice([0, 0.3, 1.5]),
        }
        return {name: value for name, value in choices.items() if rng.random() < 0.3}

    for mode in (Mode.FAST, Mode.PUBLISHED, Mode.MANUAL):
        steps = [(int(rng.integers(1, 40)), change()) for _ in range(20)]
        await check(bench, [(5, {**change(), "mode": mode}), *steps])


@bench_test
async def leaving_fast_ends_a_search(bench: Bench) -> None:
    for mode in (Mode.MANUAL, Mode.PUBLISHED):
        await check(bench, [(11, {"mode": Mode.FAST}), (3, {"mode": mode})])


@bench_test
async def the_dark_slots_alone_drift_either_way(bench: Bench) -> None:
    """The LEDs' light makes up for the ambient light's change, so the lit slots see none."""
    for way in (1, -1):
        start: Step = (
            30,
            {"mode": Mode.FAST, "ambient": 100, "ir": 1, "led_min": 40, "led_max": 40},
        )
        light = {step: 1 - way * step / 40 for step in range(1, ppg.DRIFT_STEPS + 5)}
        drift: list[Step] = [
            (2, {"ambient": 100 + way * step, "red": lit, "ir": lit}) for step, lit in light.items()
        ]
        await check(bench, [start, *drift])
