"""A multiplier for coefficients that are known when the core is built.

Each coefficient is stored as base-4 digits from -1 to 2. A partial product is then a mere
selection, and there are half as many as in binary: about half the logic of a general multiplier.
"""

from amaranth import Cat, Const, Module, Signal, Value, signed

_MINUS_ONE = 3


def recode(coefficient: int) -> list[int]:
    """Two-bit digit codes, least significant first; code 3 stands for -1."""
    codes = []
    while coefficient:
        codes.append(coefficient % 4)
        coefficient = (coefficient + 1) // 4
    return codes


def pack(coefficient: int) -> int:
    """The word that :func:`multiply` takes for ``coefficient``."""
    return sum(code << 2 * place for place, code in enumerate(recode(coefficient)))


def shortfall(coefficient: int) -> int:
    """How far :func:`multiply` falls below the true product, whatever the sample.

    It negates by inverting and leaves the carry out, for the caller to add once per sum.
    """
    return sum(4**place for place, code in enumerate(recode(coefficient)) if code == _MINUS_ONE)


def multiply(m: Module, sample: Value, packed: Value) -> Value:
    """The signed ``sample`` times a packed coefficient, less its :func:`shortfall`."""
    settled = []
    upper = Const(0, signed(1))
    for place in range(len(packed) // 2):
        partial = Signal(signed(len(sample) + 1), name=f"partial{place}")
        with m.Switch(packed.word_select(place, 2)):
            for code, multiple in ((1, sample), (2, sample << 1), (_MINUS_ONE, ~sample)):
                with m.Case(code):
                    m.d.comb += partial.eq(multiple)
        row = Signal(signed(len(sample) + 2), name=f"row{place}")
        m.d.comb += row.eq(upper + partial)
        settled.append(row[:2])
        upper = row[2:].as_signed()
    return Cat(*settled, upper).as_signed()
