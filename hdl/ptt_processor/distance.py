"""A comparison of the distance between two values."""

from amaranth import Cat, Value

from auricle.hdl.common.carry import Comparand


def further_apart(a: Comparand, b: Value, *, than: Value) -> Value:
    """``abs(a - b) > than``, with no adder for the absolute value."""
    change = a - b
    negative = change[-1]
    size = change[:-1] ^ negative.replicate(len(change) - 1)
    # The inverse of a negative change is 1 less than its size, which a lower bit makes good.
    return Comparand(Cat(negative, size)) > Cat(0, than)
