"""The rate tracker: its program on the processor, with the Fourier transform beside it."""

import numpy as np
from amaranth import Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge, with_timeout

from auricle.firmware.compiler import compile_program
from auricle.firmware.ports import CONFIDENT, RATE, SAMPLES
from auricle.firmware.rate.tracker import prepare_tracker, steer
from auricle.firmware.rate_tracker import give_next_rate
from auricle.flow.verilog import Design, convert
from auricle.golden.digital.hub.tracker import measurements, rates
from auricle.hdl.engine.processor import Processor
from auricle.hdl.hub.spectrum import Spectrum
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.arrays import Ints
from auricle.spec.engine import BITS
from auricle.spec.hub import tracker as spec


def main() -> None:
    prepare_tracker()
    while True:
        give_next_rate()
        rate = SAMPLES.read()
        if rate:
            steer(rate)


class _Tracker(wiring.Component):  # type: ignore[misc]
    """``word`` is taken on each clock with ``taking``. ``result`` has the rate and its verdict."""

    def __init__(self) -> None:
        super().__init__({"word": In(BITS), "taking": Out(1), "result": Out(2 * BITS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.processor = processor = Processor(compile_program(main))
        m.submodules.spectrum = spectrum = Spectrum()
        m.d.comb += spectrum.follow(processor)
        ours = processor.port == SAMPLES.number
        m.d.comb += [
            processor.r_data.eq(Mux(ours, self.word, spectrum.r_data)),
            processor.r_valid.eq(spectrum.r_valid),
            self.taking.eq(processor.reading & ours),
        ]
        for place, port in enumerate((RATE, CONFIDENT)):
            with m.If(processor.writes(port)):
                m.d.sync += self.result.word_select(place, BITS).eq(processor.w_data)
        return m


def design() -> Design:
    return convert("tracker", _Tracker(), ["sync"])


async def _give(bench: Bench, word: int) -> None:
    while True:
        await with_timeout(RisingEdge(bench.dut.taking), 10, "ms")
        await FallingEdge(bench.dut.clk)
        if bench.read("taking"):
            await bench.drive(word=word)
            return


async def _check(bench: Bench, light: Ints, axes: Ints, steered: dict[int, int]) -> None:
    steers = np.array([steered.get(at, 0) for at in range(measurements(len(light)))])
    expected = zip(*rates(light, axes, steers), steers, strict=True)
    await bench.reset()
    Clock(bench.dut.clk, 10, "ns", impl="gpi").start()
    for at, row in enumerate(np.hstack([light, axes]).tolist()):
        for word in row:
            await _give(bench, word)
        if measurements(at + 1) > measurements(at):
            rate, confident, steer_to = next(expected)
            await _give(bench, steer_to)
            found = divmod(bench.read("result"), 1 << BITS)
            bench.tally.series(f"after sample {at}", found, [int(confident), rate])


def swinging_arm(bench: Bench, seconds: int) -> tuple[Ints, Ints]:
    """A pulse at 130 bpm, under the larger swing of an arm at 81."""
    time = np.arange(seconds * spec.SAMPLE_HZ)[:, None] / spec.SAMPLE_HZ
    swing = np.sin(2 * np.pi * 1.35 * time + bench.rng.uniform(0, 6, 5))
    pulse = np.sin(2 * np.pi * 130 / 60 * time)
    noise = bench.rng.normal(0, 8, swing.shape)
    inputs = [90_000, 200_000, 0, -700, 700] + 500 * swing + pulse * [300, -200, 0, 0, 0] + noise
    return inputs[:, :2].astype(np.int64), inputs[:, 2:].astype(np.int64)


@bench_test
async def the_first_rate(bench: Bench) -> None:
    await _check(bench, *swinging_arm(bench, 8), {})


@bench_test
async def a_run_that_is_steered(bench: Bench) -> None:
    await _check(
        bench, *swinging_arm(bench, 20), {3: 70 << spec.RATE_SHIFT, 5: 300 << spec.RATE_SHIFT}
    )


@bench_test
async def rails_and_full_scale_noise(bench: Bench) -> None:
    rails = bench.rng.integers(0, 2, (100, 5)).repeat(7, axis=0)
    rails[:250] = 1
    await _check(bench, rails[:, :2] * ((1 << 18) - 1), rails[:, 2:] * 0xFFFF - 0x8000, {})


LONG_TESTS = (a_run_that_is_steered, rails_and_full_scale_noise)
