import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from auricle.sim import verify
from auricle.sim.benches import catalogue, simulators

ICARUS = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)


def cases(path="auricle-out/junit.xml"):
    return [(each.get("classname"), each.get("name")) for each in ET.parse(path).iter("testcase")]


def test_one_test_with_its_waves(auricle, simulator):
    test = "held_until_the_first_strobe"
    status, out, _ = auricle("sim", "restart", "--test", test, "--waves", "--sim", simulator)
    assert (status, cases()) == (0, [("restart", test)])
    (waves,) = Path("auricle-out/restart").glob("waves.*")
    assert f"Wrote {waves}" in out
    if simulator == "verilator":
        assert " clk $end" in waves.read_text()
        assert waves.read_text().count("\n#") > 10
    assert waves.stat().st_size > 500


@ICARUS
def test_a_run_without_waves_leaves_none_of_an_earlier_one(simulator, tmp_path):
    (before,) = verify(["restart"], simulator=simulator, waves=True, out=tmp_path)
    assert before.waves.exists()
    (after,) = verify(["restart"], simulator=simulator, out=tmp_path)
    assert (after.waves, before.waves.exists()) == (None, False)
    assert cases(tmp_path / "junit.xml") == [
        ("restart", t) for t in catalogue.list_tests("restart")
    ]


def test_a_simulator_that_dies_is_a_failure_in_the_report(auricle, monkeypatch):
    monkeypatch.setattr(simulators, "choose", lambda _: "icarus")
    monkeypatch.setattr(simulators, "simulate", lambda *_, **__: None)
    status, out, _ = auricle("sim", "restart")
    assert status == 1
    assert "Repeat it with: auricle sim --block restart --sim icarus --seed 1" in out
    assert ET.parse("auricle-out/junit.xml").getroot().get("failures") == "1"


@pytest.mark.parametrize(
    ("names", "blocks", "tests", "chosen"),
    [
        (["monitor"], [], [], dict.fromkeys(catalogue.BLOCKS["monitor"], ())),
        ([], ["monitor"], [], {"monitor": ()}),
        (["fir"], ["sar"], [], {"fir": (), "sar": ()}),
        (["ppg_core"], [], ["registers"], {"ppg_core": ("registers",)}),
        ([], [], ["impulses"], {"fir": ("impulses",)}),
    ],
)
def test_what_is_chosen(names, blocks, tests, chosen):
    assert catalogue.choose(names, blocks, tests) == chosen


def test_long_tests_are_listed_but_left_to_the_fast_simulator(auricle):
    status, out, _ = auricle("sim", "--block", "monitor", "--list")
    assert (status, out.split()[:2]) == (0, ["monitor", "registers"])
    assert "a_beating_heart" in out.split()
    assert "a_beating_heart" not in catalogue.list_tests("monitor", long=False)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("options", "cause"),
    [("--block firr", "no core or block 'firr'"), ("fir --test impulse", "no test 'impulse'")],
)
def test_an_unknown_name(auricle, options, cause):
    status, _, error = auricle("sim", *options.split())
    assert (status, cause in error, "--list" in error) == (2, True, True)


@pytest.mark.parametrize("own", ['<testsuites><testsuite name="pytest"/></testsuites>', "notes"])
def test_another_report_is_not_replaced(auricle, own):
    Path("junit.xml").write_text(own)
    status, _, said = auricle("sim", "restart", "--out", ".")
    assert (status, "another --out" in said, Path("junit.xml").read_text()) == (2, True, own)
