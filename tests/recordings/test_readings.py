import logging

import pytest

from auricle.recordings.readings import read_readings
from auricle.spec import AuricleError


@pytest.fixture
def read(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("auricle"), "propagate", True)
    caplog.set_level(logging.INFO, "auricle")

    def call(text):
        (tmp_path / "cuff.csv").write_text(text, "utf-8")
        found = read_readings(tmp_path / "cuff.csv")
        return {name: [each.tolist() for each in series] for name, series in found.items()}

    return call


@pytest.mark.parametrize(
    "names",
    [
        "Systolic BP,Diastolic BP",
        "BP_sys,BP_dia",
        "SysBP,DiaBP",
        "NIBPsys [mmHg],NIBPdia [mmHg]",
        "Systolic Blood Pressure (mm Hg),Diastolic Blood Pressure (mm Hg)",
        "cuff SBP,cuff DBP",
        "Systolisch,Diastolisch",
    ],
)
def test_pressures_under_their_common_names(read, names):
    assert read(f"time_s,{names},pep\n20,118,76,100\n") == {
        "systolic_mmhg": [[20], [118]],
        "diastolic_mmhg": [[20], [76]],
        "pep_ms": [[20], [100]],
    }


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        ("Mean Blood Pressure", "map_mmhg"),
        ("NIBP mean", "map_mmhg"),
        ("Oxygen Saturation (%)", "spo2_percent"),
        ("SpO\N{SUBSCRIPT TWO} %", "spo2_percent"),
        ("Pulse (bpm)", "heart_rate_bpm"),
        ("Pre-ejection period", "pep_ms"),
    ],
)
def test_other_readings_under_their_common_names(read, name, quantity):
    assert read(f"time,{name}\n20,95\n") == {quantity: [[20], [95]]}


@pytest.mark.parametrize("other", ["Pulse pressure", "Systolic SD", "upper", "sys (kPa)", "Pulse"])
def test_a_column_that_is_left_out_is_named(read, caplog, other):
    assert read(f"time,hr,{other}\n20,70,45\n") == {"heart_rate_bpm": [[20], [70]]}
    assert f"left out {other!r}." in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('time_s,sys\n20,118\n65.5,131\n"1,200",122\n', "line 4: '1,200' may be"),
        ('time_s,sys\n"1,200",122\n"1,500",118\n', "line 2: '1,200' may be"),
        ("time_s;sys\n65,5;131\n1.200;122\n", "line 3: '1.200' may be"),
        ("time_s;sys\n1.200;122\n1.500;118\n", "line 2: '1.200' may be"),
        ("time,BP,pep\n20,118/76,100\n", "'BP' holds no plain numbers"),
        ("time,sys,pep\n20,118 mmHg,100\n", "'sys' holds no plain numbers"),
    ],
)
def test_what_could_be_misread_or_lost_is_refused(read, text, cause):
    with pytest.raises(AuricleError, match=cause):
        read(text)


@pytest.mark.parametrize("text", ["t,sys\n1.200,122\n65.500,131\n", "t;sys\n1,200;122\n65,5;131\n"])
def test_three_decimals_are_still_decimals(read, text):
    assert read(text) == {"systolic_mmhg": [[1.2, 65.5], [122, 131]]}
