import pytest

from auricle.hdl.monitor.compiler import compile_program
from auricle.hdl.monitor.language import Array, State


class Large(State):
    words = Array(16_000)


def pair(a, b):
    return a + b


def wide_factor():
    a = 2
    return a * 32_768


def chained():
    a = 2
    if 1 < a < 3:
        a = 0


def stepping():
    for _ in range(0, 8, 2):
        pair(1, 2)


def nested():
    pair(1, pair(2, 3))


def varying_shift():
    a = 2
    return 1 << a


def too_large():
    Large.words[0] = 1


@pytest.mark.parametrize("main", [wide_factor, chained, stepping, nested, varying_shift])
def test_what_the_processor_cannot_do_is_refused(main):
    with pytest.raises(SyntaxError, match=f"{main.__name__}: the processor cannot do"):
        compile_program(main)


def test_a_program_must_fit():
    with pytest.raises(MemoryError, match="do not fit"):
        compile_program(too_large)
