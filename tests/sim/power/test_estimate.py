import csv
from dataclasses import replace

import numpy as np
import pytest

from auricle.cli import power_inputs
from auricle.cli.power_inputs import estimate_on, signals_for, workload_on
from auricle.flow.asic.cells import map_to_cells
from auricle.flow.asic.liberty import Library
from auricle.golden.analog.ppg_core.light import MEASURED_COUPLING, OFFICE
from auricle.golden.analog.ppg_core.power import power_w
from auricle.recordings.recording import Channel, Recording
from auricle.sim.power.estimate import count_toggles, simulated_design
from auricle.sim.power.workloads import Stretch
from auricle.spec import AuricleError
from auricle.spec.cores import PPG_CORE, PTT_PROCESSOR
from measure.labs import ppg_core as lab


def test_the_synthetic_subject_is_not_made_when_a_recording_suits(monkeypatch):
    monkeypatch.setattr(power_inputs, "_synthetic", pytest.fail)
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
    with pytest.raises(AuricleError, match="x: the power needs channels whose names"):
        signals_for("ppg_core", [recording("x")])


def test_the_monitor_and_the_hub_take_their_light_from_another_recording():
    names = {"chest": ("ecg",), "wrist": ("ppg", "acc_x", "acc_y", "acc_z")}
    given = [
        Recording(name, tuple(Channel(each, 250, np.arange(9.0)) for each in channels))
        for name, channels in names.items()
    ]
    monitor, hub = (signals_for(core, given) for core in ("monitor", "hub"))
    assert (monitor.name, set(monitor.signals)) == ("chest and wrist", {"ecg", "ppg"})
    assert set(hub.signals) == {*names["chest"], *names["wrist"]}
    two = Recording("two", tuple(Channel(f"ppg{n}", 250, np.arange(9.0)) for n in (1, 2)))
    assert set(signals_for("hub", [two]).signals) == {"ppg", "second_ppg"}


def test_the_command_gives_the_power_and_where_it_goes(auricle, osu_liberty, tmp_path):
    status, output, _ = auricle("synth", "ecg_config", "--no-fmax", "--liberty", osu_liberty)
    *_, switching_uw, leakage_uw, power_uw, source, _ = output.splitlines()[-2].split()
    assert (status, source) == (0, "synthetic")
    assert float(power_uw) == pytest.approx(float(switching_uw) + float(leakage_uw), abs=0.0015)
    with (tmp_path / "auricle-out/ecg_config-published.power.csv").open() as table:
        rows = list(csv.DictReader(table))
    # The controller runs beside the register, and is not counted with it.
    assert all(row["part"].startswith("asic.") for row in rows)
    for column, total in (("switching_uw", switching_uw), ("leakage_uw", leakage_uw)):
        assert 0 < sum(float(r[column]) for r in rows) == pytest.approx(float(total), abs=0.0005)


def test_a_netlist_with_a_wrong_cell_gives_no_figure(osu_liberty, short_recording):
    netlist = map_to_cells(simulated_design(PTT_PROCESSOR, "published"), Library(osu_liberty))
    signals = signals_for(PTT_PROCESSOR.name, [short_recording]).signals
    workload = workload_on(PTT_PROCESSOR.name, "published", signals, Stretch(4, 4))
    assert count_toggles(netlist, workload).clocks == pytest.approx(32_000, rel=0.03)
    cells = [
        cell._replace(pins={**cell.pins, "D": 0}) if cell.register == "fir.coefficient" else cell
        for cell in netlist.cells
    ]
    with pytest.raises(AuricleError, match="differs from the golden model"):
        count_toggles(replace(netlist, cells=cells), workload)


def test_the_ppg_core_keeps_to_its_budget_at_180_nm(osu_liberty):
    found = estimate_on(PPG_CORE, "published", Library(osu_liberty), signals_for(PPG_CORE.name, []))
    assert found.leakage_w < found.switching_w < found.power_w <= 100e-6
    loop = lab.run(lab.pulsing(2, OFFICE, MEASURED_COUPLING), 2)
    whole_w = sum(power_w(loop.probe.waveforms[800:2400], digital_core_w=found.power_w).values())
    assert whole_w <= 425e-6
    # A RAM is one part, with all its words and gates: 32 entries of 64 bits.
    assert {each.part: each.cells for each in found.shares}["fifo.storage"] > 32 * 64
