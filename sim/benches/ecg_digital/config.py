"""The ASIC's configuration register, as exported, against a list of bits."""

from auricle.flow.verilog import Design, core_design
from auricle.golden.digital.ecg_digital import config as golden
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.cores import ECG_CONFIG
from auricle.spec.ecg_digital import config as ecg_config


def design() -> Design:
    return core_design(ECG_CONFIG)


async def check(bench: Bench, cycles: list[golden.Cycle]) -> None:
    """Every output after every edge. Rising edges see inputs that they must ignore."""
    await bench.reset()
    model = golden.Chain()
    for number, pins in enumerate([golden.IDLE, *cycles]):
        await bench.drive(**dict.fromkeys(pins, 1))
        await bench.drive(clk=1)
        await bench.drive(**pins)
        await bench.drive(clk=0)
        model.clock(pins)
        expected = ecg_config.unpack(int("".join(map(str, model.latched)), 2))
        for port, value in (expected | {"sdo": model.sdo}).items():
            bench.tally.value(f"{port}, clock {number}", bench.read(port), value)


@bench_test
async def each_field_lands_on_its_own_bits_and_reads_back(bench: Bench) -> None:
    zeros = dict.fromkeys(ecg_config.DEFAULTS, 0)
    words = [ecg_config.pack(zeros | {f.name: (1 << f.width) - 2 or 1}) for f in ecg_config.FIELDS]
    await check(bench, [cycle for word in words for cycle in golden.load(word)[ecg_config.BITS :]])


@bench_test
async def random_pins(bench: Bench) -> None:
    rows = bench.rng.random((600, 4)) < (0.8, 0.03, 0.02, 0.5)
    await check(bench, [dict(zip(golden.IDLE, map(int, row), strict=True)) for row in rows])
