import json
import os
import re
import time
from contextlib import closing
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import serial
from rich.console import Console

from auricle.analysis import live
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.manoeuvres import MANOEUVRES
from auricle.golden.subject import MEAN_SUBJECT
from auricle.host.live.session import updates
from auricle.host.monitor.units import fuse
from auricle.report.live_display import LiveDisplay, trace, vitals_line
from auricle.sim import run
from auricle.sim.live.board import BODY_COLUMNS, Conditions, SimulatedBoard
from auricle.sim.live.pseudo_terminal import BAUD, plugged_in
from auricle.spec.errors import InputError
from auricle.spec.live import PAYLOADS, Kind

AXES = ("acc_x", "acc_y", "acc_z")


def save(name, names, manoeuvre=None, **options):
    story = [MEAN_SUBJECT, MANOEUVRES[manoeuvre]] if manoeuvre else []
    channels = record_subject(*story, ppg=True, axes=True, **options)[0].channels
    own = {channel.name: channel.samples[::4] for channel in channels}
    columns = np.transpose([own[each] for each in names])
    np.savetxt(name, columns, delimiter=",", header=",".join(names), comments="")


def bpm(rates):
    return np.array([rate["bpm"] for rate in rates], float)


def rates_of(path, **options):
    return run(path, core="hub", engine="golden", **options).as_dict()["rates"]


def followed(auricle, *arguments):
    status, out, _ = auricle("live", "--simulate", *arguments, "--json")
    assert status == 0
    return [json.loads(line) for line in out.splitlines()]


def screen_of(display):
    console = Console(width=80, height=24, record=True)
    console.print(display)
    screen = console.export_text()
    assert len(screen.splitlines()) <= 24
    return screen


def with_chips(monkeypatch, **conditions):
    monkeypatch.setattr(live, "SimulatedBoard", lambda _: SimulatedBoard(Conditions(**conditions)))


def test_a_run_gives_the_rates_of_a_replay_and_its_recording_gives_them_exactly(auricle):
    save("r.csv", ("red", "ir", *AXES), "run")
    rates, wanted = followed(auricle, "r.csv", "--fs", 250, "--out", "a"), rates_of("r.csv", fs=250)
    assert [rate["time_s"] for rate in rates] == [rate["time_s"] for rate in wanted]
    assert np.abs(bpm(rates) - bpm(wanted)).mean() < 1
    (recorded,) = Path("a").iterdir()
    replayed = run(recorded.rename("renamed.csv"), engine="golden").as_dict()
    assert replayed["rates"] == rates
    assert abs(datetime.fromisoformat(replayed["date"]).timestamp() - time.time()) < 3600


def test_a_patient_at_rest(auricle, data):
    lines = (data / "bidmc/bidmc_22_Signals.csv").read_text().splitlines(keepends=True)
    Path("r.csv").write_text("".join(lines[:7500]))
    rates = followed(auricle, "r.csv")
    assert np.abs(bpm(rates) - bpm(rates_of("r.csv"))).mean() < 1
    assert all(rate["confident"] for rate in rates)


def test_the_recording_gives_the_records_too_and_the_display_shows_them(auricle):
    save("r.csv", ("ecg", "red", "ir", *AXES), duration_s=33)
    status, out, err = auricle("live", "--simulate", "r.csv", "--fs", 250, "--out", "a/b.csv")
    assert (status, "32 s: 76 bpm, confident" in out, out.count("PAT 26")) == (0, True, 2)
    assert "Pulse (MAX30102): answers, LEDs at 6.2 and 6.2 mA" in err

    display, records, intervals = LiveDisplay("A board"), [], []
    for update in live.simulated(live.read_scene(Path("r.csv"), fs=250), real_time=False):
        display.add(update)
        records += map(fuse, update.records)
        intervals += (each._asdict() for each in update.intervals)
    replayed = run("a/b.csv", core="hub").as_dict()
    windows = replayed["windows"][:2]
    assert (len(intervals) > 35, intervals) == (True, replayed["intervals"][: len(intervals)])
    assert f"SpO2 {windows[1]['spo2_percent']:.0f}%" in out
    assert windows[1]["spo2_percent"] == pytest.approx(95, abs=1)  # Maxim's, for a ratio of 0.52.
    assert [(w["heart_rate_bpm"], w["pulse_rate_bpm"], w["pat_ms"]) for w in windows] == [
        (each.heart_rate_bpm, each.ppg_rate_bpm, each.pat_ms) for each in records
    ]
    screen = screen_of(display)
    for words in ("Heart rate: 76 bpm, confident", "ratio of ratios 0.5", "(LIS3DH): answers"):
        assert words in screen
    assert all(words in screen for words in ("last interval", "RMSSD", "breathing 14", "regular"))
    assert not any(word in screen + err for word in ("overflow", "swap"))


def test_a_pat_needs_a_confident_ecg_too():
    record = dict.fromkeys((field.name for field in PAYLOADS[Kind.RECORD].fields), 0)
    record |= {"still": 1, "pat": 12_500, "ppg_confident": 1}
    assert vitals_line(record).endswith("PAT 250 ms (not confident)")
    assert vitals_line(record | {"ecg_confident": 1}).endswith("PAT 250 ms")


@pytest.mark.parametrize(
    ("is_clone", "options", "advice"),
    [(True, (), "with"), (True, ("--swap-lights",), None), (False, ("--swap-lights",), "without")],
)
def test_swapped_colours_are_noticed_and_put_right(auricle, monkeypatch, is_clone, options, advice):
    with_chips(monkeypatch, light_is_clone=is_clone)
    save("r.csv", ("ecg", "red", "ir"), duration_s=18)
    status, out, err = auricle(
        "live", "--simulate", "r.csv", "--fs", 250, "--out", "a.csv", "--json", *options
    )
    assert status == 0
    assert re.findall(r"start again (\w+) --swap-lights", err) == [advice] * bool(advice)

    def ratio(path, **options):
        return run(path, core="hub", engine="golden", **options).as_dict()["windows"][0][
            "ratio_of_ratios"
        ]

    names = {"red": "ir", "ir": "red"} if advice else {}
    assert ratio("a.csv", **names) == pytest.approx(ratio("r.csv", fs=250), abs=0.02)
    assert rates_of("a.csv") == [json.loads(line) for line in out.splitlines()]


@pytest.mark.parametrize("is_clone", [False, True])
def test_the_display_notices_a_clone_on_a_real_finger(data, monkeypatch, is_clone):
    with_chips(monkeypatch, light_is_clone=is_clone, adc=False, axes=False)
    scene = live.read_scene(
        data / "formats/opensignals_red_ir.txt", red="PORT9_CHN1", ir="PORT9_CHN2"
    )
    display, warned = LiveDisplay("A board"), False
    for update in live.simulated(scene, real_time=False):
        display.add(update)
        warned |= bool(update.records) and "--swap-lights" in screen_of(display)
    assert warned == is_clone


def test_overflows_are_shown_and_not_taken_for_a_lifted_finger(auricle, monkeypatch):
    with_chips(monkeypatch, light_clock=30)
    save("r.csv", ("ecg", "ir"), duration_s=4)
    status, _, err = auricle("live", "--simulate", "r.csv", "--fs", 250)
    assert (status, "FIFO overflowed in 1000 ticks" in err) == (0, True)
    display = LiveDisplay("A board")
    for update in live.simulated(live.read_scene(Path("r.csv"), fs=250), real_time=False):
        display.add(update)
    assert "1000 FIFO overflows" in screen_of(display)
    for shown in (err, screen_of(display)):
        assert ("(MAX30102): its FIFO overflows" in shown, "no finger" in shown) == (True, False)


def test_only_a_real_port_is_opened_at_the_boards_rate(auricle, monkeypatch):
    """macOS has no standard rate over 230,400 baud, and its pseudo-terminals take no other."""
    rates, opened = [], serial.Serial

    def noting(port, baud, **options):
        rates.append(baud)
        return opened(port, baud, **options)

    monkeypatch.setattr(serial, "Serial", noting)
    save("r.csv", ("ecg", "ir"), duration_s=4)
    assert auricle("live", "--simulate", "r.csv", "--fs", 250)[0] == 0
    auricle("live", "--port", "absent")
    simulated, real = rates
    assert (simulated in opened.BAUDRATES, simulated <= 230_400, real) == (True, True, 500_000)


def test_a_second_command_leaves_a_board_that_is_in_use_alone():
    body = np.zeros((1, len(BODY_COLUMNS)))
    with (
        plugged_in(SimulatedBoard(), body, real_time=True) as port,
        closing(updates(port, baud=BAUD)) as first,
    ):
        next(first)
        with pytest.raises(InputError, match="lock"):
            next(updates(port, baud=BAUD))
        assert next(first).lost_frames == 0


def test_a_trace_ends_at_the_right_and_keeps_a_narrow_peak():
    values = np.zeros(625)
    values[-100] = 1
    top, bottom = trace(values, 10, 2, least_span=1)
    assert (top, bottom) == ("⠀" * 9 + "⡇", "⠀" * 5 + "⣀⣀⣀⣀⣇")


def test_a_pulled_cable_leaves_a_whole_recording(auricle, monkeypatch):
    def pull(at_s, data):
        return None if at_s > 15.05 else data * (not 3.05 < at_s < 3.15)

    monkeypatch.setattr(live, "plugged_in", partial(live.plugged_in, meddling=pull))
    save("r.csv", ("ecg", "ir"), duration_s=20)
    status, out, err = auricle(
        "live", "--simulate", "r.csv", "--fs", 250, "--out", "a.csv", "--json"
    )
    assert (status, "check its cable" in err, "Wrote a.csv" in err) == (1, True, True)
    assert "frames were lost" in err
    table = np.genfromtxt("a.csv", delimiter=",", skip_header=1)
    assert (len(table) > 14 * 250, np.isnan(table[:, 1]).sum() in (25, 26)) == (True, True)
    assert table[:, 0] == pytest.approx(np.arange(len(table)) / 250)
    assert rates_of("a.csv")[-1] == json.loads(out.splitlines()[-1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "either --port"),
        (("--port", "a", "--simulate", "b"), "either --port"),
        (("--port", "absent"), "cannot open"),
        (("--port", "a", "--acc-g", 1), "--acc-g describes a file"),
        (("--simulate", "absent.csv"), "absent.csv"),
        (("--simulate", "bcg.csv", "--fs", 100), "only a BCG"),
        (("--simulate", "bcg.csv", "--out", "bcg.csv"), "replaces nothing"),
        (("--port", "a", "--out", "a.edf"), "is CSV"),
        (("--port", "a", "--out", "bcg.csv/a"), "cannot write"),
    ],
)
def test_bad_input(auricle, arguments, cause):
    Path("bcg.csv").write_text("bcg\n" + "1\n2\n4\n" * 99)
    status, _, err = auricle("live", *arguments)
    assert (status, cause in err) == (2, True)
    assert [path.name for path in Path().iterdir()] == ["bcg.csv"]


def test_a_port_on_which_nothing_answers(auricle, monkeypatch):
    monkeypatch.setattr("auricle.host.live.session._SILENCE_S", 0.2)
    ours, theirs = os.openpty()
    status, _, err = auricle("live", "--port", os.ttyname(theirs))
    assert (status, "auricle bitstream hub" in err) == (1, True)
    os.close(ours)
    os.close(theirs)
