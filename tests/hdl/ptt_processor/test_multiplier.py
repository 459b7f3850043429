from amaranth import Module, Signal, signed
from amaranth.sim import Simulator

from auricle.hdl.ptt_processor.multiplier import multiply, pack, shortfall


def test_every_four_digit_coefficient():
    m = Module()
    sample, packed = Signal(signed(10)), Signal(8)
    product = multiply(m, sample, packed)

    async def bench(ctx):
        for coefficient in range(-85, 171):
            ctx.set(packed, pack(coefficient))
            for value in (-512, -341, -1, 0, 1, 170, 511):
                ctx.set(sample, value)
                assert ctx.get(product) + shortfall(coefficient) == value * coefficient

    simulator = Simulator(m)
    simulator.add_testbench(bench)
    simulator.run()
