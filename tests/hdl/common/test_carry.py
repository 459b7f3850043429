"""Each helper against the arithmetic that it stands for, for every operand of a few bits."""

import itertools
import operator

import pytest
from amaranth import Const, Module, Signal, signed
from amaranth.sim import Simulator

from auricle.hdl.common.carry import (
    Comparand,
    MagnitudeSum,
    add_or_subtract,
    limited_magnitude,
    times,
)

COMPARISONS = [operator.lt, operator.le, operator.gt, operator.ge]


def check(hardware, arithmetic, *ranges):
    operands = [Signal(each) for each in ranges]
    result = hardware(*operands)

    async def bench(ctx):
        for values in itertools.product(*ranges):
            for operand, value in zip(operands, values, strict=True):
                ctx.set(operand, value)
            assert ctx.get(result) == arithmetic(*values), values

    simulator = Simulator(Module())
    simulator.add_testbench(bench)
    simulator.run()


@pytest.mark.parametrize("op", [*COMPARISONS, operator.sub])
@pytest.mark.parametrize("others", [range(4), range(8), range(32)])
def test_a_comparand_compares_and_subtracts_whatever_the_widths(op, others):
    check(lambda a, b: op(Comparand(a), b), op, range(8), others)
    check(lambda a, b: op(b, Comparand(a)), lambda a, b: op(b, a), range(8), others)
    check(lambda a, b: op(Comparand(a) << 1, b), lambda a, b: op(2 * a, b), range(8), others)


@pytest.mark.parametrize("op", COMPARISONS)
def test_a_comparand_compares_with_any_constant(op):
    for constant in range(-2, 11):
        check(lambda a, c=constant: op(Comparand(a), c), lambda a, c=constant: op(a, c), range(8))


def test_a_comparand_refuses_signed_values():
    with pytest.raises(TypeError, match="signed"):
        Comparand(Signal(signed(4)))
    with pytest.raises(TypeError, match="signed"):
        Comparand(Signal(4)) - Const(-1)


@pytest.mark.parametrize("addends", [range(8), range(-4, 4)])
def test_add_or_subtract_wraps_in_the_first_operands_width(addends):
    check(
        lambda a, b, subtract, more: add_or_subtract(a, b, subtract=subtract, one_more=more),
        lambda a, b, subtract, more: (a - (b + more) if subtract else a + b + more) % 16,
        *(range(16), addends, range(2), range(2)),
    )


@pytest.mark.parametrize("others", [range(-2, 2), range(-8, 8), range(-32, 32)])
def test_a_comparand_covers_what_is_no_larger_either_way(others):
    check(lambda a, b: Comparand(a).covers(b), lambda a, b: abs(b) <= a, range(8), others)


def test_times_a_constant():
    for constant in range(1, 12):
        check(lambda a, c=constant: times(a, c), lambda a, c=constant: a * c, range(-8, 8))


def test_the_limited_magnitude():
    check(limited_magnitude, lambda value: min(abs(value), 7), range(-8, 8))


def test_a_magnitude_sum():
    m, total, value, clear = Module(), MagnitudeSum(7, name="total"), Signal(signed(4)), Signal()
    with m.If(clear):
        m.d.sync += total.clear()
    with m.Else():
        m.d.sync += total.add(value)

    async def bench(ctx):
        ctx.set(clear, 1)
        await ctx.tick()
        ctx.set(clear, 0)
        for last in range(-8, 8):
            ctx.set(value, last)
            await ctx.tick()
            assert ctx.get(total.value) == sum(map(abs, range(-8, last + 1)))

    simulator = Simulator(m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
