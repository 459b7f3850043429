"""Codes that stand for zero with mid-scale. Each conversion only inverts the top bit."""

from amaranth import Cat, Value


def less_mid_scale(code: Value) -> Value:
    """The signed value of an unsigned ``code``."""
    return Cat(code[:-1], ~code[-1]).as_signed()


def plus_mid_scale(value: Value) -> Value:
    """The unsigned code of a signed ``value``."""
    return Cat(value[:-1], ~value[-1])
