"""The compiled engine against Amaranth's own simulator, on seeded-random logic."""

import operator

import numpy as np
import pytest
from amaranth import Array, Cat, ClockDomain, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.sim import Simulator

from auricle.flow.verilog import convert
from auricle.hdl.common.pins import core_pins
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.spi_link import Framing, Link
from auricle.spec.errors import ToolError

OPERATIONS = (
    *(operator.add, operator.sub, operator.mul, operator.and_, operator.or_, operator.xor),
    *(operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge),
    lambda a, b: -a,
    lambda a, b: ~a,
    lambda a, b: Cat(a.any(), a.all(), a.xor(), b),
    lambda a, b: a << b[:3],
    lambda a, b: a.as_unsigned() >> b[:5],
    lambda a, b: Mux(a[0], a, b),
    lambda a, b: Array(n**3 % 29 for n in range(32))[a[:5]],
)


class Tangle(wiring.Component):
    """Registers and a RAM on ``sck``, each of which has a say in ``cipo``."""

    def __init__(self, seed, operations=OPERATIONS):
        self._seed, self._operations = seed, operations
        super().__init__(core_pins("irq"))

    def elaborate(self, platform):
        m, rng = Module(), np.random.default_rng(self._seed)
        m.domains.sync = domain = ClockDomain(reset_less=True)
        m.d.comb += domain.clk.eq(self.sck)
        noise = Signal(70)
        m.d.sync += noise.eq(Cat(self.copi, noise))
        words = [noise[low : low + rng.integers(5, 40)] for low in range(0, 30, 5)]
        m.submodules.ram = ram = Memory(shape=9, depth=8, init=range(8))
        read, write = ram.read_port(), ram.write_port()
        m.d.comb += [read.addr.eq(noise), write.addr.eq(noise[3:]), write.data.eq(noise[6:])]
        m.d.comb += write.en.eq(noise[20])
        words.append(read.data)
        for number, operation in enumerate(self._operations * 3):
            a, b = (words[each] for each in rng.integers(len(words), size=2))
            a, b = (each.as_signed() if rng.random() < 0.5 else each for each in (a, b))
            word = Signal(int(rng.integers(5, 50)), name=f"word{number}")
            with m.If(noise[number] | (number % 2)):
                m.d.sync += word.eq(operation(a, b))
            words.append(word)
        m.d.comb += self.cipo.eq(Cat(word.xor() for word in words).xor())
        m.d.comb += self.irq.eq(0)
        return m


@pytest.mark.parametrize("seed", range(2))
def test_random_logic(seed):
    words = np.random.default_rng(seed).integers(1 << 16, size=(1, 40))
    tangle, expected = Tangle(seed), []

    async def drive(context):
        for bit in "".join(f"{word:016b}" for word in words[0]):
            context.set(tangle.copi, int(bit))
            expected.append(context.get(tangle.cipo))
            context.set(tangle.sck, 1)
            context.set(tangle.sck, 0)

    simulator = Simulator(tangle)
    simulator.add_testbench(drive)
    simulator.run()
    core = CompiledCore(convert("tangle", Tangle(seed)), Link(framing=Framing.WORD))
    found = "".join(f"{word:016b}" for word in core.exchange(words).words[0])
    assert found == "".join(map(str, expected))
    assert 0.3 < np.mean(expected) < 0.7


def test_a_cell_that_it_does_not_know_is_refused():
    with pytest.raises(ToolError, match="cannot follow a cell"):
        CompiledCore(convert("tangle", Tangle(0, (operator.floordiv,))), Link())
