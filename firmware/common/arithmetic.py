"""Signs, limits and quotients."""

from auricle.spec import monitor as spec
from auricle.spec.registers import WORD_BITS

_SIGN = 1 << WORD_BITS - 1
_MINUTE_SHIFT = 6
_MINUTE = 60 * spec.STEP_HZ >> _MINUTE_SHIFT


def signed_word(word: int) -> int:
    """From 16 bits of two's complement."""
    return (word + _SIGN & 2 * _SIGN - 1) - _SIGN


def limited(value: int, most: int) -> int:
    if value > most:
        return most
    if value + most < 0:
        return -most
    return value


def over(top: int, bottom: int, shift: int) -> int:
    """``(top << shift) // bottom``, for both under 2 ** 22; 0 if ``bottom`` is."""
    if not bottom:
        return 0
    while top >= bottom << 1:
        bottom <<= 1
        shift += 1
    result = 0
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


def quotient(top: int, bottom: int) -> int:
    """What the compiler makes of ``top // bottom``, for both within 2 ** 21; 0 if ``bottom`` is."""
    if bottom < 0:
        top, bottom = -top, -bottom
    if top < 0:
        return -over(bottom - 1 - top, bottom, 0)
    return over(top, bottom, 0)


def rate(intervals: int, span: int) -> int:
    return over(_MINUTE * intervals, span, _MINUTE_SHIFT + spec.RATE_SHIFT)
