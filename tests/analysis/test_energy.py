import numpy as np
import pytest

from auricle.analysis import energy
from auricle.analysis.energy import signals_for
from auricle.recordings.recording import Channel, Recording
from auricle.spec import AuricleError


def test_the_synthetic_subject_is_not_made_when_a_recording_suits(monkeypatch):
    monkeypatch.setattr(energy, "_synthetic", pytest.fail)
    given = [Recording("mine", (Channel("ecg", 250, np.zeros(9)),))]
    assert [signals_for(core, given).name for core in ("ecg_digital", "monitor")] == [
        "mine",
        "mine",
    ]


def test_each_core_takes_the_first_recording_with_its_signals():
    def recording(*names):
        return Recording("+".join(names), tuple(Channel(n, 250, np.zeros(9)) for n in names))

    given = [recording("bcg"), recording("ecg", "bcg")]
    cores = ("ptt_processor", "ecg_digital", "ppg_core", "monitor")
    assert [signals_for(core, given)[0] for core in cores] == ["bcg", "ecg+bcg", "synthetic", "bcg"]
    with pytest.raises(AuricleError, match="x: the energy needs channels whose names"):
        signals_for("ppg_core", [recording("x")])
