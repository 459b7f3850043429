import pytest

from auricle.hdl.monitor.linker import Line, Operand, assembled, inlined
from auricle.hdl.monitor.processor import INSTRUCTION, Mode, Op

BACK, WORD = Operand(Mode.DIRECT, 1), Operand(Mode.DIRECT, 2)
ADD = Line(Op.ADD, WORD)


def routine(*lines):
    return [Line(Op.STORE, BACK), *lines, Line(Op.RETURN, BACK)]


def decoded(word):
    fields = INSTRUCTION.from_bits(word)
    return Op(fields.op), fields.mode << 10 | fields.operand


def test_only_a_routine_with_one_call_is_put_in_its_place():
    calls = [Line(Op.STORE, WORD), *(Line(Op.CALL, name) for name in ("once", "twice", "twice"))]
    once = routine(Line(Op.LOAD, WORD), Line(Op.RETURN, BACK), ADD)
    found = inlined({None: calls, "once": once, "twice": routine(ADD)})
    assert list(map(decoded, assembled(found))) == [
        *((Op.STORE, 2), (Op.JUMP, 3), (Op.ADD, 2), (Op.CALL, 5), (Op.CALL, 5)),
        *((Op.STORE, 1), (Op.ADD, 2), (Op.RETURN, 1)),
    ]


def test_a_routine_that_would_reach_the_pages_last_word_goes_on_the_next():
    loop = routine(Line(None, "top"), ADD, Line(Op.JUMP, "top"))
    first = [Line(Op.CALL, "loop"), Line(Op.CALL, "small"), *[ADD] * 4090]
    code = assembled({None: first, "loop": loop, "small": routine()})
    assert [decoded(code[at]) for at in (0, 1, 4098)] == [
        (Op.CALL_HIGH, 0),
        (Op.CALL, 4092),
        (Op.JUMP, 1),
    ]


def test_two_pages_are_all():
    with pytest.raises(MemoryError, match="do not fit"):
        assembled({name: [ADD] * 3000 for name in "abc"})
