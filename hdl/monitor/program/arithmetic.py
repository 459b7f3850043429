"""Sizes and quotients."""

from auricle.spec import monitor as spec
from auricle.spec.registers import WORD_BITS

_SIGN = 1 << WORD_BITS - 1
_MINUTE_SHIFT = 6
_MINUTE = 60 * spec.STEP_HZ >> _MINUTE_SHIFT


def size(value: int) -> int:
    if value < 0:
        return -value
    return value


def signed_word(word: int) -> int:
    """From 16 bits of two's complement."""
    return (word + _SIGN & 2 * _SIGN - 1) - _SIGN


def over(top: int, bottom: int, shift: int) -> int:
    """``(top << shift) // bottom``, for both under 2 ** 22; 0 if ``bottom`` is."""
    result = 0
    if not bottom:
        return 0
    while top >= bottom << 1:
        bottom <<= 1
        shift += 1
    while shift >= 0:
        result <<= 1
        if top >= bottom:
            top -= bottom
            result += 1
        top <<= 1
        shift -= 1
    return result


def signed_over(top: int, bottom: int, shift: int) -> int:
    """Likewise for a ``top`` of either sign, rounded towards 0."""
    if top < 0:
        return -over(-top, bottom, shift)
    return over(top, bottom, shift)


def rate(intervals: int, span: int) -> int:
    return over(_MINUTE * intervals, span, _MINUTE_SHIFT + spec.RATE_SHIFT)
