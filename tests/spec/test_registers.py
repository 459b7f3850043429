import numpy as np
import pytest

from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.errors import InputError
from auricle.spec.registers import Access, Field, Register, RegisterMap


def register(**changes):
    return Register(
        **{"name": "a", "address": 0, "width": 2, "doc": "", "access": Access.STORED} | changes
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
    "changes",
    [
        {"address": 0x8000},
        {"width": 0},
        {"width": 17},
        {"reset": 4},
        {"fields": (Field("x", ""),)},
        {"width": 20, "access": Access.RESULT, "fields": (Field("x", "", 10), Field("y", "", 10))},
    ],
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


def test_the_ppg_cores_released_addresses():
    names = """part_id soft_reset write_lost mode status events irq_mask fifo_level watermark lost
    slot_clocks integrate_clocks low high target led_min led_max hold_off manual_led_red
    manual_dre_red manual_led_ir manual_dre_ir manual_dre_dark led_red dre_red led_ir dre_ir
    dre_dark adc_red adc_ir adc_dark trim_cf trim_clock trim_integrator trim_inverter trim_ldo"""
    assert [ppg.REGISTERS[name].address for name in names.split()] == list(range(36))


def test_an_entrys_released_layout():
    fields = ppg.ENTRY.unpack(np.array([[0xCA05, 0x4C4B, 0x2B2A, 7, 0xFFFF, 0x7FFF]]))
    assert {name: value for name, (value,) in fields.items()} == {
        **{"dre_dark": 5, "searching": 0, "clipped": 1, "changed": 0, "too_dark": 1},
        **{"too_bright": 0, "mode": 2, "valid": 1, "led_red": 75, "dre_red": 76, "led_ir": 42},
        **{"dre_ir": 43, "lost": 7, "red": -1, "ir": 32767},
    }
