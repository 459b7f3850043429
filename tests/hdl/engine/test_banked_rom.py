import numpy as np
import pytest
from amaranth.sim import Simulator

from auricle.hdl.engine.banked_rom import BankedRom


@pytest.mark.parametrize("length", [3, 256, 257, 1793, 3300, 3840, 4096])
def test_each_word_is_read_and_held(length):
    rng = np.random.default_rng(length)
    words = rng.integers(1 << 16, size=length).tolist()
    rom = BankedRom(words, width=16)
    seams = [at for at in range(length) if at % 256 in (0, 255)]

    async def bench(ctx):
        for address in rng.permutation([*seams, length - 1, *rng.integers(length, size=30)]):
            for enable, shown in ((1, address), (0, length - 1 - address)):
                ctx.set(rom.enable, enable)
                ctx.set(rom.address, int(shown))
                await ctx.tick()
                assert ctx.get(rom.data) == words[address]

    simulator = Simulator(rom)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
