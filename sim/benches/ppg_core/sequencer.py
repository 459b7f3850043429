"""The sequencer's pins, in both halves of every clock, against the table of intervals."""

from itertools import groupby

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ppg_core import sequencer as golden
from auricle.hdl.ppg_core.sequencer import PINS, SETTINGS, Sequencer
from auricle.hdl.ppg_core.streams import CODES
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.sim.loops.ppg_core.probe import compare_pins
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core import pins as ppg_pins

CODES_USED = ppg.Codes(led_red=0xA5, dre_red=0x5A, led_ir=0x5B, dre_ir=0xA4, dre_dark=0xFF)


def design() -> Design:
    return convert("sequencer", Sequencer(), ["sync", "link"])


async def record(bench: Bench, slots: int) -> list[ppg_pins.Waveform]:
    waveforms: list[ppg_pins.Waveform] = []
    states: list[int] = []
    sampling = 0
    for _ in range((slots + 1) * 2 * ppg.SLOT_CLOCKS):
        early = {name: bench.read(pin) for name, pin in ppg_pins.EARLY.items()}
        seen = await bench.clock()
        if sampling and not seen["adc_sample"]:
            bench.tally.value("slot", seen["slot"], len(waveforms) % ppg.SLOTS)
            waveforms.append(tuple((state, len(list(run))) for state, run in groupby(states)))
            states = []
        if len(waveforms) == slots:
            break
        sampling = seen["adc_sample"]
        states.append(ppg_pins.pack(**early, **{pin: seen[pin] for pin in PINS}))
    return waveforms


async def check(bench: Bench, slots: int, **timing: int) -> None:
    codes = CODES_USED
    await bench.reset(settings=struct(SETTINGS, **timing), codes=struct(CODES, **codes._asdict()))
    expected = golden.frame(codes, timing)
    name = ", ".join(f"{register} {value}" for register, value in timing.items())
    compare_pins(bench.tally, name, await record(bench, slots), (expected * 2)[:slots])


@bench_test
async def a_frame_and_the_next(bench: Bench) -> None:
    await check(bench, ppg.SLOTS + 1, slot_clocks=400, integrate_clocks=ppg.INTEGRATE_CLOCKS)


@bench_test
async def extreme_settings(bench: Bench) -> None:
    for slot_clocks, integrate_clocks in ((0, 0), (363, 1), (365, 255), (4096, 2)):
        await check(bench, 2, slot_clocks=slot_clocks, integrate_clocks=integrate_clocks)


@bench_test
async def reset_turns_everything_off_without_a_clock(bench: Bench) -> None:
    await bench.reset(codes=-1)
    for _ in range(2 * ppg.MIN_SLOT_CLOCKS + 200):
        await bench.clock()
    bench.tally.value("led_red_on before", bench.read("led_red_on"), 1)
    await bench.drive(rst=1, link_rst=1)
    for pin in PINS:
        bench.tally.value(pin, bench.read(pin), pin in ppg_pins.RESETS)


@bench_test
async def a_stop_opens_switches_a_clock_before_it_closes_others(bench: Bench) -> None:
    for working in ("integrate", "adc_sample"):
        await bench.reset(settings=struct(SETTINGS, integrate_clocks=3))
        for _ in range(ppg.MIN_SLOT_CLOCKS):
            if (await bench.clock())[working]:
                break
        await bench.drive(rst=1)
        for pin in (working, *ppg_pins.PUMP, "integrator_reset"):
            bench.tally.value(f"{pin} as {working} is stopped", bench.read(pin), 0)
        await bench.clock()
        for pin in PINS:
            bench.tally.value(f"{pin} a clock later", bench.read(pin), pin in ppg_pins.RESETS)


@bench_test
async def changing_settings_never_leave_an_led_on(bench: Bench) -> None:
    await bench.reset()
    choices = bench.rng.integers([0, 0], [500, 256], (4 * 500, 2)).tolist()
    seen = await bench.trace(
        {"settings": struct(SETTINGS, slot_clocks=slot, integrate_clocks=integrate)}
        for slot, integrate in choices
    )
    for pin, slot in (("led_red_on", ppg.RED_SLOT), ("led_ir_on", ppg.IR_SLOT)):
        bench.tally.value(f"slots with {pin}", set(seen["slot"][seen[pin] > 0]), {slot})
        longest = ppg.LIT_MARGIN_CLOCKS + 256
        bench.tally.value(f"{pin} short enough", seen[pin].sum() <= longest, True)
