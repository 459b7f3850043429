import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.calibrate import fit_result
from auricle.analysis.calibration_file import read_calibration
from auricle.analysis.synthetic_recording import BCG_MG, record_subject
from auricle.golden.manoeuvres import Manoeuvre
from auricle.golden.subject import MEAN_SUBJECT
from auricle.sim import run
from auricle.spec import AuricleError

RISE = Manoeuvre(duration_s=64, pressure=((14, 1), (18, 1.3), (46, 1.3), (50, 0.85)))
READINGS = """Time [s];MAP;Sys (mmHg);DIA;SpO2;pep_ms
8;90;120;75;97;106
24;117;156;98;;
56;76,5;102;64;0;
"""
OPTIONS = ("r.csv", "--fs", 250, "--engine", "golden")
FORMAT_1 = {
    "kind": "auricle calibration",
    "format": 1,
    "source": "a.csv",
    "fingerprint": "0",
    "synthetic": False,
    "until_s": 32.0,
    "fits": {
        name: {"input": key, "c1": c1, "c2": c2, "kept": 90, "windows": 2, "output_l_min": None}
        for name, key, c1, c2 in (
            ("map_mmhg", "ptt_ms", -140.0, 100.0),
            ("spo2_percent", "ratio_of_ratios", 110, 25),
            ("pep_ms", "rj_ms", 60, 0),
        )
    },
}


@pytest.fixture(scope="module")
def text():
    channels = record_subject(MEAN_SUBJECT, RISE, ppg=True)[0].channels
    rows = np.transpose([channel.samples[::4] for channel in channels])
    return "ecg,bcg,red,ir\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def command(auricle, text):
    Path("r.csv").write_text(text)
    Path("cuff.csv").write_text(READINGS)
    return lambda verb, *more: auricle(verb, *OPTIONS, *more)


def test_pressure_is_printed_only_with_a_calibration_and_then_beside_keeping_it(command):
    assert "mmHg" not in command("run", "--readings", "cuff.csv")[1]
    assert "mmhg" not in Path("auricle-out/r.result.json").read_text()

    status, out, _ = command(
        "calibrate", "--readings", "cuff.csv", "--until", 33, "--out", "c.json"
    )
    assert (status, "Keeping the calibration value" in out) == (0, True)
    status, out, _ = command("run", "--calibration", "c.json", "--readings", "cuff.csv")
    assert (status, "Keeping the calibration value" in out) == (0, True)
    result = json.loads(Path("auricle-out/r.result.json").read_text())
    error = result["errors"]["map_mmhg"]
    assert (error["windows"], error["kept_mean_absolute"]) == (1, 103.5 - 76.5)
    assert error["mean_absolute"] < 6
    assert [w["map_mmhg"] for w in result["windows"]] == pytest.approx([90, 117, 117, 77], abs=6)
    assert result["summary"]["spo2_percent"] == pytest.approx(97, abs=0.5)
    assert result["summary"]["pep_ms"] == pytest.approx(106, abs=4)
    assert "tension" not in Path("auricle-out/r.report.html").read_text().split("<script>")[0]


def test_the_radius_correction_needs_the_bcgs_unit(command):
    options = ("calibrate", "--readings", "cuff.csv", "--radius", "--out", "c.json", "--json")
    assert "--bcg-mg" in command(*options)[2]
    fit = json.loads(command(*options, "--bcg-mg", BCG_MG)[1])["fits"]["map_mmhg"]
    assert fit["output_l_min"] == pytest.approx(20.3e-3 * 3.8 * 76, rel=0.1)
    summary = json.loads(command("run", "--calibration", "c.json", "--json", "--bcg-mg", BCG_MG)[1])
    assert summary["summary"]["map_mmhg"] == pytest.approx(100, abs=8)


def test_a_file_of_format_1_opens(command):
    Path("c.json").write_text(json.dumps(FORMAT_1))
    first = json.loads(command("run", "--calibration", "c.json", "--json")[1])["windows"][0]
    assert first["map_mmhg"] == round(-140 - 100 * np.log(first["ptt_ms"] / 1e3), 2)
    assert first["pep_ms"] == first["rj_ms"] - 60


def test_a_radius_fit_of_format_1_is_migrated_to_todays_j(command):
    """The file is that release's fit to the same readings, with a J that read low."""
    fit = {
        "input": "ptt_ms",
        "c1": -212.44,
        "c2": 131.08,
        "kept": 94.5,
        "windows": 3,
        "output_l_min": 5.16,
    }
    Path("old.json").write_text(json.dumps(FORMAT_1 | {"fits": {"map_mmhg": fit}}))
    options = ("--bcg-mg", BCG_MG, "--json")
    now = command("calibrate", "--readings", "cuff.csv", "--radius", "--out", "c.json", *options)
    assert read_calibration(Path("old.json")).fits["map_mmhg"].output_l_min == pytest.approx(
        json.loads(now[1])["fits"]["map_mmhg"]["output_l_min"], rel=0.05
    )
    summary = json.loads(command("run", "--calibration", "old.json", *options)[1])["summary"]
    assert summary["map_mmhg"] == pytest.approx(100, abs=8)


@pytest.mark.parametrize("chosen", [(), ("--pressure-from", "rj")])
def test_pressure_from_an_ecg_and_a_bcg_alone(auricle, chosen):
    knots = ((30, 0), (34, -24), (62, -24), (66, 18), (94, 18), (98, -10))
    recording = record_subject(MEAN_SUBJECT, Manoeuvre(duration_s=128, rj_ms=knots))[0]
    rows = np.transpose([channel.samples[::4] for channel in recording.channels])
    np.savetxt("r.csv", rows, delimiter=",", header="ecg,bcg", comments="")
    true = [90 - 160 * np.log((166 + later_ms) / 166) for later_ms in (0, -24, 18, -10)]
    cuff = "".join(f"{16 + 32 * n},{mmhg}\n" for n, mmhg in enumerate(true))
    Path("cuff.csv").write_text(f"time,map\n{cuff}")
    options = (*OPTIONS, "--core", "ptt_processor", "--readings", "cuff.csv", "--json")
    found = json.loads(auricle("calibrate", *options, *chosen, "--until", 66, "--out", "c.json")[1])
    assert (found["format"], found["fits"]["map_mmhg"]["input"]) == (3, "rj_ms")
    result = json.loads(auricle("run", *options, "--calibration", "c.json")[1])
    assert [window["map_mmhg"] for window in result["windows"]] == pytest.approx(true, abs=4)
    assert result["errors"]["map_mmhg"]["windows"] == 2


def test_a_chosen_delay_is_used(command):
    options = ("calibrate", "--readings", "cuff.csv", "--out", "c.json", "--json")
    fits = json.loads(command(*options, "--pressure-from", "pat")[1])["fits"]
    assert (fits["map_mmhg"]["input"], fits["pep_ms"]["input"]) == ("pat_ms", "rj_ms")


def test_no_pressure_is_given_far_outside_the_calibrated_delays(command):
    Path("cuff.csv").write_text("time,map\n8,90\n56,76.5\n")
    command("calibrate", "--readings", "cuff.csv", "--out", "c.json")
    windows = json.loads(command("run", "--calibration", "c.json", "--json")[1])["windows"]
    found = [(w["map_mmhg"] is None, "outside_calibration" in w["flags"]) for w in windows]
    assert found == [(False, False), (True, True), (True, True), (False, False)]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("name", "changes", "is_given"),
    [
        ("spo2_percent", {"c1": 101.2, "c2": 8, "kept": 97}, False),
        ("spo2_percent", {"c1": 106, "c2": 17, "kept": 97}, False),
        ("spo2_percent", {"c1": 106, "c2": 17, "kept": 85}, True),
        ("map_mmhg", {"c1": -10_000, "c2": 4_400}, False),
        ("map_mmhg", {"c1": 90, "c2": 0}, False),
    ],
)
def test_an_old_fit_that_is_unsupported_gives_null(command, version, name, changes, is_given):
    fits = FORMAT_1["fits"] | {name: FORMAT_1["fits"][name] | changes}
    Path("c.json").write_text(json.dumps(FORMAT_1 | {"format": version, "fits": fits}))
    status, out, err = command("run", "--calibration", "c.json", "--json")
    result = json.loads(out)
    assert (status, result["summary"]["pep_ms"] is None) == (0, False)
    assert {each[name] is not None for each in (result["summary"], *result["windows"])} == {
        is_given
    }
    page = Path("auricle-out/r.report.html").read_text()
    said = ("calibrate again" in err, "calibrate again" in page)
    assert {*said, "calibrate_again" in result["summary"]["flags"]} == {not is_given}


def with_fit(**changes):
    return FORMAT_1 | {"fits": {"map_mmhg": FORMAT_1["fits"]["map_mmhg"] | changes}}


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        ([], "no calibration file"),
        ({"format": 1}, "no calibration file"),
        (FORMAT_1 | {"format": 4}, "format 4"),
        (FORMAT_1 | {"format": 3}, "'least_ms'"),
        (FORMAT_1 | {"fits": []}, "'fits'"),
        (FORMAT_1 | {"synthetic": True}, "synthetic subject's"),
        (with_fit(c1=float("nan")), "'c1'"),
        (with_fit(c2="9"), "'c2'"),
        (with_fit(input="ratio_of_ratios"), "'map_mmhg'"),
        (with_fit(output_l_min=90), "'output_l_min'"),
    ],
)
def test_a_bad_calibration_is_refused(command, stored, cause):
    Path("c.json").write_text(json.dumps(stored))
    status, out, err = command("run", "--calibration", "c.json")
    assert (status, out, cause in err) == (2, "", True)


@pytest.mark.parametrize(
    ("readings", "more", "cause"),
    [
        ("map,spo2\n90,97\n", (), "no time column"),
        ("time,weight\n8,70\n", (), "no column of readings"),
        ("time,map,mbp\n8,90,90\n", (), "several columns"),
        ("time,map\n8,90\n24,12\n", (), "line 3"),
        ("time,spo2\n8,0.97\n", (), "30 to 100"),
        ("time,map\n8,90\n", (), "apart"),
        ("time,map\n8,117\n24,90\n", (), "do not show the pressure falling"),
        ("time,map\n800,90\n", (), "recording's axis"),
        ("time,hr\n8,76\n", (), "no pressure, SpO2 or PEP"),
        (READINGS, ("--pressure-from", "pep"), "choose from ptt, pat, rj, ij"),
        (READINGS, ("--until", 5), "later --until"),
        (READINGS, ("--out", "r.csv"), "is no calibration"),
        (READINGS, ("--bcg-mg", 0), "above 0"),
        (READINGS, ("--abp", "art"), "is no channel"),
        (READINGS, ("--manoeuvre", "tilt"), "synthetic subject's"),
    ],
)
def test_bad_readings_and_options_write_nothing(command, text, readings, more, cause):
    Path("cuff.csv").write_text(readings)
    status, _, err = command("calibrate", "--readings", "cuff.csv", "--out", "c.json", *more)
    assert (status, err.count("\n"), cause in err) == (2, 1, True)
    assert (Path("c.json").exists(), Path("r.csv").read_text() == text) == (False, True)


def test_an_arterial_line_is_found_and_the_rest_is_tested(auricle, data):
    path = data / "bidmc/bidmc_22_Signals.csv"
    options = ("--engine", "golden", "--until", 120, "--out", "c.json", "--json")
    found = json.loads(auricle("calibrate", path, *options)[1])
    mmhg = np.loadtxt(path, delimiter=",", skiprows=1, usecols=2)[: round(125 * found["until_s"])]
    fit, error = found["fits"]["map_mmhg"], found["errors"]["map_mmhg"]
    assert (fit["input"], fit["kept"]) == ("pat_ms", pytest.approx(mmhg.mean(), abs=0.3))
    assert (fit["windows"], error["windows"], "kept_mean_absolute" in error) == (7, 23, True)


@pytest.mark.parametrize("patient", ["04", "22", "41"])
def test_no_patient_ends_much_worse_than_keeping_the_calibration(data, patient):
    result, tested = run(data / f"bidmc/bidmc_{patient}_Signals.csv", engine="golden"), 0
    for until_s in range(33, 420, 16):
        try:
            host = replace(result.host, calibration=fit_result(result, until_s))
        except AuricleError:
            continue
        assert (patient, until_s) != ("41", 113)
        for error in replace(result, host=host).as_dict()["errors"].values():
            assert error["mean_absolute"] <= error["kept_mean_absolute"] + 2
            tested += 1
    assert tested > 50
