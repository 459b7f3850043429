from dataclasses import replace

import numpy as np
import pytest

from auricle.analysis import energy
from auricle.analysis.energy import CHIP_SUPPLY_V, Draw, Estimate, signals_for
from auricle.recordings.recording import Channel, Recording
from auricle.spec import AuricleError
from auricle.spec.cores import PTT_PROCESSOR

# At 8 kHz, 8 nW is 1 pJ a clock. Halving the supply leaves a quarter.
ESTIMATE = Estimate(
    core=PTT_PROCESSOR,
    build="published",
    gated=False,
    source="",
    area=1,
    gate_equivalents=1,
    supply_v=2 * CHIP_SUPPLY_V,
    whole=Draw(100, 480e-9),
    spi=Draw(6, 16e-9),
)


def test_the_chips_way_of_counting_adds_leakage_and_takes_out_spi():
    assert ESTIMATE.at_chip_supply_pj(leakage=False) == pytest.approx(25)
    assert ESTIMATE.at_chip_supply_pj(leakage=True) == pytest.approx(40)
    assert ESTIMATE.at_chip_supply_pj(leakage=True, spi=False) == pytest.approx(38)
    assert ESTIMATE.power_w == pytest.approx(1280e-9)


def test_unknown_leakage_is_not_taken_for_none_at_all():
    unknown = replace(ESTIMATE, whole=Draw(100, None))
    assert unknown.at_chip_supply_pj(leakage=False) == pytest.approx(25)
    assert (unknown.at_chip_supply_pj(leakage=True), unknown.power_w) == (None, None)


def test_the_synthetic_subject_is_not_made_when_a_recording_suits(monkeypatch):
    monkeypatch.setattr(energy, "_synthetic", pytest.fail)
    given = [Recording("mine", (Channel("ecg", 250, np.zeros(9)),))]
    assert [signals_for(core, given).name for core in ("ecg_digital", "monitor")] == ["mine", ""]


def test_each_core_takes_the_first_recording_with_its_signals():
    def recording(*names):
        return Recording("+".join(names), tuple(Channel(n, 250, np.zeros(9)) for n in names))

    given = [recording("bcg"), recording("ecg", "bcg")]
    cores = ("ptt_processor", "ecg_digital", "ppg_core", "monitor")
    assert [signals_for(core, given)[0] for core in cores] == ["bcg", "ecg+bcg", "synthetic", ""]
    with pytest.raises(AuricleError, match="x: the energy needs channels whose names"):
        signals_for("ppg_core", [recording("x")])
