import numpy as np
import pytest

from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.errors import InputError


def test_the_fields_are_the_published_ones_in_order():
    assert [field.width for field in ecg_config.FIELDS] == [6, 10, 14, 14, 7, 4, 1, 15, 3, 3]
    zeros = dict.fromkeys(ecg_config.DEFAULTS, 0)
    assert ecg_config.pack(zeros | {"pga_gain": 32, "reverse": 1, "clock_rate": 1}) == (
        2**76 + 2**21 + 1
    )


def test_the_ladder_rises_evenly_over_the_published_range():
    shares = np.array([ecg_config.v_dc(*pair) for pair in ecg_config.LADDER]) / 0.8
    assert 100 * shares[[0, -1]] == pytest.approx([0.29, 79], rel=0.02)
    assert shares[1:] / shares[:-1] == pytest.approx(1.093, abs=0.04)
    half = ecg_config.HALF_RUNGS
    assert shares[half:] / shares[:-half] == pytest.approx(2, rel=0.08)


def test_physical_units():
    assert [ecg_config.gain_code(db) for db in (47, 52, 64, 84)] == [63, 37, 8, 0]
    assert [ecg_config.bias_code(hz, 25) for hz in (12.5, 25, 100)] == [7168, 8192, 10240]
    with pytest.raises(InputError, match="47 to 84"):
        ecg_config.gain_code(90)
    with pytest.raises(InputError, match="out of reach"):
        ecg_config.bias_code(0, 1)


def test_the_released_addresses_and_entry():
    names = """part_id restart status level peak fifo_level irq_mask mode polarity known_peak
    watermark glitch narrow widest shortest longest pga_gain pga_bias qrs_bias baseline_bias c_gnd
    c_vdd current_ref voltage_ref clock_rate"""
    assert [ecg.REGISTERS[name].address for name in names.split()] == list(range(25))
    fields = ecg.ENTRY.unpack(np.array([[0xD4AB, 1, 2, 3, 4, 5]]))
    assert {name: value for name, (value,) in fields.items()} == {
        **{"level": 43, "reverse": 0, "locked": 1, "irregular": 0, "run": 10, "mode": 2},
        **{"valid": 1, "lost": 1, "time_low": 2, "time_high": 3, "rr": 4, "width": 5},
    }
