"""Arithmetic that synthesis would otherwise make much larger.

An iCE40's carry chain only adds. To subtract or compare, Yosys spends a LUT on each bit to invert
an operand of its own choosing, and for some comparisons more LUTs to test for equality. Each
saving below is in LUT4 after ``synth_ice40``, against the same block with plain operators.
"""

from functools import reduce
from operator import add

from amaranth import Cat, Const, Shape, Signal, Value
from amaranth.hdl import ValueCastable


class Comparand(ValueCastable):
    """An unsigned value that is cheap to compare. Its operators mean what they always do.

    Each comparison is one carry chain on this value's inverse. All share that inverse, which is
    free if the value comes from a multiplexer. A comparison with a constant needs no chain.
    It saves about 70 in the decider, 50 in the screen and 20 in the envelope.
    """

    def __init__(self, value: Value) -> None:
        self._value = _unsigned(value)

    def shape(self) -> Shape:
        return self._value.shape()

    def as_value(self) -> Value:
        return self._value

    def eq(self, value: Value | int) -> object:
        return self._value.eq(value)

    def __lshift__(self, places: int) -> "Comparand":
        return Comparand(self._value.shift_left(places))

    def __gt__(self, other: Value | int) -> Value:
        if isinstance(other, int):
            return self >= other + 1
        return ~self._plus_inverse(other, carry=1)[-1]

    def __ge__(self, other: Value | int) -> Value:
        if isinstance(other, int):
            return _at_least(self._value, other)
        return ~self._plus_inverse(other, carry=0)[-1]

    def __lt__(self, other: Value | int) -> Value:
        return ~(self >= other)

    def __le__(self, other: Value | int) -> Value:
        return ~(self > other)

    def __sub__(self, other: Value) -> Value:
        total = self._plus_inverse(other, carry=0)
        return Cat(~total[:-1], total[-1]).as_signed()

    def covers(self, other: Value) -> Value:
        """``abs(other) <= self`` for a signed ``other``. It saves about 50 in the ECG's rhythm."""
        negative, rest = other[-1], other[:-1]
        return ~self._plus_inverse(rest ^ negative.replicate(len(rest)), carry=negative)[-1]

    def _plus_inverse(self, other: Value, *, carry: Value | int) -> Value:
        """``other - self - 1 + carry``, under a top bit that is set unless that is negative."""
        width = max(len(self._value), len(_unsigned(other)))
        return add_with_carry(other, ~(self._value | Const(0, width)), carry)[: width + 1]


class MagnitudeSum:
    """A register, with no reset, that sums absolute values on one adder.

    It is stored inverted, so its ``value`` is free to use as a :class:`Comparand`. It saves about
    70 in the screen, 20 of them by being inverted.
    """

    def __init__(self, width: int, *, name: str) -> None:
        self._inverse = Signal(width, reset_less=True, name=f"{name}_inverse")
        self.value = ~self._inverse

    def clear(self) -> object:
        return self._inverse.eq(-1)

    def add(self, value: Value) -> object:
        return self._inverse.eq(add_or_subtract(self._inverse, value, subtract=~value[-1]))


def add_with_carry(a: Value, b: Value, carry: Value | int) -> Value:
    """``a + b + carry`` for unsigned values, with the carry as a lower bit of the same adder."""
    return (Cat(1, a) + Cat(carry, b))[1:]


def add_or_subtract(a: Value, b: Value, *, subtract: Value, one_more: Value | int = 0) -> Value:
    """``a`` plus or minus ``b + one_more``, in ``a``'s width, on one adder.

    It saves about 25 in the screen.
    """
    return add_with_carry(a, b ^ subtract.replicate(len(a)), subtract ^ one_more)[: len(a)]


def times(value: Value, constant: int) -> Value:
    """A sum of shifts. Yosys would make a product a DSP block, which nextpnr could not time."""
    places = (n for n in range(constant.bit_length()) if constant >> n & 1)
    return reduce(add, (value.shift_left(n) for n in places))


def limited_magnitude(value: Value) -> Value:
    """``abs(value)`` in one bit fewer, so the most negative value gives 1 too little.

    It saves about 10 in the envelope.
    """
    negative, rest = value[-1], value[:-1]
    return ((rest ^ negative.replicate(len(rest))) + (negative & rest.any()))[: len(rest)]


def _unsigned(value: Value) -> Value:
    if value.shape().signed:
        raise TypeError(f"a comparand works on unsigned values, and {value!r} is signed")
    return value


def _at_least(value: Value, constant: int) -> Value:
    """From the lowest bit up, as plain logic."""
    if not 0 <= constant < 1 << len(value):
        return Const(constant < 0)
    result = Const(1)
    for place, bit in enumerate(value):
        result = bit & result if constant >> place & 1 else bit | result
    return result
