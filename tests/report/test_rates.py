import csv
from dataclasses import replace

import numpy as np
import pytest

from auricle.recordings.recording import Channel
from auricle.recordings.samples import Stored
from auricle.report.result_files import save, title
from auricle.report.spectrogram import BPM, rate_chart
from auricle.sim import run


@pytest.fixture(scope="module")
def result():
    return run(manoeuvre="run", core="hub", engine="golden")


def test_the_files(result, tmp_path):
    report = result.as_dict()
    assert ": hub, golden model" in title(result)
    assert save(result, report, tmp_path, "r")[-1].name == "r.report.html"
    header, *rows = csv.reader((tmp_path / "r.rates.csv").read_text().splitlines())
    assert header == ["time_s", "bpm", "confident", "format"]
    assert [(float(s), float(bpm) if bpm else None, sure, one) for s, bpm, sure, one in rows] == [
        (rate["time_s"], rate["bpm"], str(rate["confident"]), "1") for rate in report["rates"]
    ]


def test_the_spectrogram_shows_the_pulse_and_then_the_steps(result):
    chart = rate_chart(result, result.as_dict()["rates"])
    strongest = dict(zip(chart.time_s, BPM[chart.spectra.argmax(axis=0)], strict=True))
    assert [strongest[s] for s in (16, 40, 70)] == pytest.approx([76, 112, 149], abs=4)
    assert chart.reference_bpm[np.isin(chart.time_s, (16, 156))] == pytest.approx([76, 175], abs=3)


def test_a_day_is_bounded_and_keeps_its_times(result):
    spans = []

    def read(start, stop):
        spans.append(stop - start)
        return np.sin(2 * np.pi * (1 if start < 43_200 * 50 else 2) * np.arange(start, stop) / 50)

    day = replace(result, signals={"ppg": Channel("ppg", 50, Stored(86_400 * 50, read))})
    rates = [{"time_s": s, "bpm": 60, "confident": True} for s in range(8, 86_400, 2)]
    chart = rate_chart(day, rates)
    assert (len(chart.time_s) <= 4000, len(spans) <= 1000, max(spans)) == (True, True, 400)
    faster = np.flatnonzero(BPM[chart.spectra.argmax(axis=0)] == 120)[0]
    assert faster * chart.step_s == pytest.approx(43_200, abs=chart.step_s)


def test_without_a_ppg_there_are_just_the_rates(result):
    alone = replace(result, signals={"ecg": result.signals["ecg"]})
    assert rate_chart(alone, result.as_dict()["rates"]).spectra is None
