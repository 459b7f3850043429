"""Comparisons and sums that stay on one carry chain.

Synthesis spends a LUT on each bit to invert one side of a comparison, and as many again on a third
addend. With these, a value that is kept or selected already inverted costs nothing to compare.
"""

from amaranth import Cat, Value


def add(a: Value, b: Value, carry: Value | int) -> Value:
    """``a + b + carry``, for unsigned values."""
    return (Cat(1, a) + Cat(carry, b))[1:]


def exceeds(a: Value, not_b: Value, *, or_equal: bool = False) -> Value:
    """Whether ``a > b``, for unsigned values, given the inverse of ``b``."""
    width = max(len(a), len(not_b))
    return add(a, Cat(not_b, *[1] * (width - len(not_b))), int(or_equal))[width]


def at_least(value: Value, constant: int) -> Value:
    """``value >= constant``, as plain logic, which for a constant is the smaller."""
    result: Value | int = 1
    for place, bit in enumerate(value):
        result = bit & result if constant >> place & 1 else bit | result
    return Value.cast(result)
