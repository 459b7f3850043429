"""The SPI register port against the protocol's model, on a map unlike any one core's."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.common import spi as golden
from auricle.hdl.common.register_port import RegisterPort
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.registers import WORD_BITS, WRITE_FLAG, Access, Register, RegisterMap

REGISTERS = RegisterMap(
    Register(name="go", address=0, width=2, access=Access.COMMAND, doc=""),
    Register(name="bit", address=1, width=1, access=Access.STORED, doc=""),
    Register(name="word", address=2, width=16, access=Access.STORED, doc=""),
    Register(name="level", address=5, width=16, access=Access.RESULT, doc=""),
    Register(name="far", address=0x41, width=9, access=Access.STORED, reset=0x155, doc=""),
    Register(name="wide", address=9, width=48, access=Access.RESULT, doc=""),
)
SUPPLIED = {"go": 2, "level": 0xA5C3, "wide": 0x8421_F00F_9357}
ADDRESSES = [register.address for register in REGISTERS]
BURSTS = {register.address: register.words for register in REGISTERS}


def design() -> Design:
    return convert("register_port", RegisterPort(REGISTERS), ["sck"])


def bits(*words: int) -> list[int]:
    return [int(bit) for word in words for bit in f"{word:016b}"]


def wide(bench: Bench) -> dict[str, int]:
    return {"regs__wide__value": SUPPLIED["wide"] >> WORD_BITS * bench.read("r_word")}


def read(address: int) -> list[int]:
    return [address, *[0] * BURSTS.get(address, 1)]


async def check(bench: Bench, frames: list[list[int]]) -> None:
    """Send the frames, with stray clocks between some of them."""
    await bench.reset(cs_n=1, **{f"regs__{name}__value": v for name, v in SUPPLIED.items()})
    cycles, replies = [], []
    for frame in frames:
        seen = [await bench.clock("sck_clk", cs_n=0, copi=bit, **wide(bench)) for bit in frame]
        replies += golden.whole_words([cycle["cipo"] for cycle in seen])
        await bench.drive(sck_clk=0)
        await bench.drive(cs_n=1)
        strays = bench.rng.integers(2, size=bench.rng.choice([0, 0, 1, 16, 33]))
        cycles += seen + [await bench.clock("sck_clk", copi=bit) for bit in strays]

    accesses = golden.transactions(frames, BURSTS)
    for word, value in golden.replies(REGISTERS, accesses, SUPPLIED).items():
        bench.tally.value(f"cipo, word {word}", replies[word], value)
    for register in REGISTERS:
        own = [access for access in accesses if access.address == register.address]
        port = f"regs__{register.name}"
        reads = sum(cycle[f"{port}__r_stb"] for cycle in cycles)
        bench.tally.value(f"reads of {register.name}", reads, sum(not a.write for a in own))
        if register.writable:
            written = [cycle["w_data"] for cycle in cycles if cycle[f"{port}__w_stb"]]
            expected = [access.data for access in own if access.write]
            bench.tally.series(f"data for {register.name}", written, expected, unit="write")


@bench_test
async def every_framing(bench: Bench) -> None:
    words = [w for at in ADDRESSES for w in (*read(at), at | WRITE_FLAG, 0xFFFF, *read(at))]
    for size in (1, 2, 3, len(words)):
        await check(bench, [bits(*words[at : at + size]) for at in range(0, len(words), size)])


@bench_test
async def no_address_aliases(bench: Bench) -> None:
    near = [2 ^ (1 << bit) for bit in range(WORD_BITS - 1)]
    frames = [bits(at | WRITE_FLAG, 0x5555, at, 0, 2, 0) for at in near]
    await check(bench, [bits(2 | WRITE_FLAG, 0x1234), *frames])


@bench_test
async def cut_short_at_every_bit(bench: Bench) -> None:
    frames = []
    for length in range(1, 2 * WORD_BITS):
        for command in (2 | WRITE_FLAG, 5):
            frames += [bits(command, 0xFFFF - length)[:length]]
            frames += [[1]] if length == WORD_BITS else []
            frames += [bits(2, 0)]
    await check(bench, frames)


@bench_test
async def burst_cut_short_at_every_bit(bench: Bench) -> None:
    burst = bits(*read(9))
    cuts = [length for length in range(1, len(burst)) if length % WORD_BITS]
    await check(bench, [frame for length in cuts for frame in (burst[:length], burst)])


@bench_test
async def read_does_not_tear(bench: Bench) -> None:
    await bench.reset()
    sent = []
    for index, bit in enumerate(bits(5, 0)):
        level = 0xFFFF if index <= WORD_BITS else 0
        sent += [(await bench.clock("sck_clk", copi=bit, regs__level__value=level))["cipo"]]
    bench.tally.series("cipo", golden.whole_words(sent), [0, 0xFFFF], unit="word")


@bench_test
async def random_traffic(bench: Bench) -> None:
    rng = bench.rng
    frames = []
    for _ in range(200):
        command = int(rng.choice([*ADDRESSES, 3, 0x7FFF])) | WRITE_FLAG * int(rng.integers(2))
        both = bits(command, int(rng.integers(1 << WORD_BITS)))
        if rng.random() < 0.15:
            both = both[: rng.integers(1, len(both))]
        frames += [part.tolist() for part in np.split(both, [WORD_BITS] * int(rng.integers(2)))]
    await check(bench, frames)
