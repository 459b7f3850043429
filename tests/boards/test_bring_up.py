import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

from auricle.boards import bitstream, self_test
from auricle.boards.bring_up import BringUp
from auricle.flow.verilog import Design, convert
from auricle.sim import run
from auricle.sim.benches import simulators
from auricle.spec import uart_bridge as bridge

ICARUS = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
VERILATOR = pytest.mark.parametrize("simulator", ["verilator"], indirect=True)


@pytest.fixture
def board(simulator, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    from board_bench import WRAPPER

    def simulate(design, *commands):
        top = BringUp(*design.split(), 12_000_000)
        tied = (f".core__{p}(1'b{int(p == 'cs_n')})" for p in top.design.inputs if p != "clk")
        verilog = WRAPPER.replace("INPUTS", ", ".join(tied)) + convert("top", top, ["sync"]).verilog
        (tmp_path / "commands").write_text("".join(f"{line}\n" for line in commands))
        whole = Design("board", verilog + top.design.verilog, (), ())
        simulators.simulate(
            simulator, whole, "board_bench", tmp_path, {"HOST_PYTHON": sys.executable}
        )
        return (tmp_path / "leds").read_text()

    return simulate


@VERILATOR
@pytest.mark.parametrize("design", bridge.DESIGNS[2:])
def test_the_self_test_passes(board, design):
    assert board(design) == "passed 1, failed 0"


@VERILATOR
@pytest.mark.parametrize(
    ("build", "other"),
    [pytest.param("published", "extended", marks=pytest.mark.sweep), ("extended", "published")],
)
def test_a_recording_over_the_serial_port(board, build, other, short_recording, tmp_path):
    signals = np.transpose([channel.samples[:12_000:4] for channel in short_recording.channels])
    np.savetxt(tmp_path / "r.csv", signals, "%g", ",", header="ecg,bcg", comments="")
    commands = (f"run r.csv --fs 250 --json --build {each}" for each in (other, build))
    assert board(f"ptt_processor {build}", *commands) == "passed 1, failed 0"
    assert f"holds ptt_processor {build}; give --build {build}" in (tmp_path / "0.err").read_text()
    golden = run(
        tmp_path / "r.csv", fs=250, core="ptt_processor", build=build, engine="golden"
    ).as_dict()
    assert golden["summary"]["rj_ms"]
    found = json.loads((tmp_path / "1.out").read_text())
    assert found == golden | {"engine": "board", "matches_golden": True}


@ICARUS
def test_a_wrong_reply_lights_the_other_led_and_is_reported(board, monkeypatch, tmp_path):
    script = self_test.script("ptt_processor", "published")
    script[-2] ^= 1 << self_test.EXPECTED_SHIFT
    monkeypatch.setattr(self_test, "script", lambda *_: script)
    (tmp_path / "r.csv").write_text("ecg\n1\n")
    leds = board("ptt_processor published", "run r.csv --fs 250 --build published")
    assert leds == "passed 0, failed 1"
    assert "failed its self-test" in (tmp_path / "0.err").read_text()


def test_a_missing_or_silent_port(auricle, monkeypatch):
    monkeypatch.setattr("auricle.host.serial_port._TIMEOUT_S", 0.1)
    ours, theirs = os.openpty()
    for port, status, cause in (
        ("absent", 2, "cannot open"),
        (os.ttyname(theirs), 1, "nothing answers"),
    ):
        found, _, err = auricle("run", "--port", port)
        assert (found, cause in err) == (status, True)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize(
    ("name", "mark"),
    [("icebreaker", "7eaa997e"), pytest.param("ulx3s", "ffffbdb3", marks=pytest.mark.sweep)],
)
def test_a_bitstream_and_its_pins(name, mark, tmp_path, monkeypatch):
    monkeypatch.delattr("os.chdir")  # `auricle synth` places several cores at once, in threads.
    image, pins = bitstream("ptt_processor", board=name, out=tmp_path)
    assert bytes.fromhex(mark) in image.read_bytes()[:200]
    assert "| `sck` | " in pins.read_text()
