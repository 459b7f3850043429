import pytest

from auricle.spec import ptt
from auricle.spec.errors import InputError
from auricle.spec.registers import Access, Flag, Register, RegisterMap


def register(**changes):
    return Register(
        **{"name": "a", "address": 0, "width": 2, "doc": ""} | changes, access=Access.STORED
    )


def test_the_map_is_the_papers_table_plus_status():
    assert [(r.address, r.name, r.width, r.writable) for r in ptt.REGISTERS] == [
        (0, "start", 1, True),
        (1, "samples", 13, True),
        (2, "threshold", 11, True),
        (3, "ecg", 10, True),
        (4, "bcg", 10, True),
        (5, "first_r", 13, False),
        (6, "last_r", 13, False),
        (7, "beats", 7, False),
        (8, "rj", 7, False),
        (9, "ij", 7, False),
        (10, "status", 7, False),
    ]


def test_the_released_status_bits():
    names = "no_beat j_on_edge no_i overrun saturation no_window beat_limit"
    assert ptt.STATUS.decode(0x7F) == tuple(names.split())
    assert ptt.STATUS.encode(no_i=True, overrun=False, beat_limit=True) == 0x44


@pytest.mark.parametrize(
    "changes", [{"address": 0x8000}, {"width": 0}, {"width": 17}, {"flags": (Flag("x", ""),)}]
)
def test_impossible_registers_are_refused(changes):
    with pytest.raises(InputError, match="register a"):
        register(**changes)


@pytest.mark.parametrize("changes", [{"name": "b"}, {"address": 1}])
def test_registers_may_not_collide(changes):
    with pytest.raises(InputError, match="share"):
        RegisterMap(register(), register(**changes))


@pytest.mark.parametrize("words", [2, 128, 50.0])
def test_the_window_must_fit_the_rj_register(words):
    with pytest.raises(InputError, match="3 to 127"):
        ptt.PttParams(window_words=words)
