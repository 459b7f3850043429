"""The live board from its sensors' pins to the host's results, while things go wrong."""

from itertools import pairwise, product

import numpy as np
import pytest

from auricle.analysis.live import until
from auricle.host.live.frames import FrameFinder, command
from auricle.host.live.session import updates
from auricle.host.monitor.units import fuse
from auricle.sim.live.board import Conditions, Pin, SimulatedBoard
from auricle.sim.live.pseudo_terminal import BAUD, plugged_in
from auricle.spec import live
from auricle.spec.errors import DeviceError

BEAT_S, R_S, DIP_S, BPM = 0.8, 0.2, 0.5, 75
AXES_MG = [100, -500, 800]
IR_CODES = 300 * 6.2 * 64


def body(seconds):
    """A steady heart. The light falls to a dip, and comes back more slowly."""
    phase = np.arange(round(250 * seconds)) / 250 % BEAT_S
    ecg = 1.65 + 0.6 * np.exp(-(((phase - R_S) / 0.012) ** 2))
    widths = np.where(phase < DIP_S, 0.06, 0.12)
    light = 1 - 0.01 * np.exp(-(((phase - DIP_S) / widths) ** 2))
    axes = np.outer(np.ones(len(phase)), AXES_MG) / 1e3
    return np.column_stack([ecg, 0 * ecg, 250 * light**0.6, 300 * light, axes])


class Run:
    """``changes`` are conditions, by the tenth of a second at which they begin."""

    def __init__(
        self, seconds, changes=None, spoil=lambda at_s, data: data, swap=False, **conditions
    ):
        board, self.error, found = SimulatedBoard(Conditions(**conditions)), None, []

        def meddle(at_s, data):
            board.change(**(changes or {}).get(round(at_s, 1), {}))
            return spoil(at_s, data)

        with plugged_in(board, body(seconds), real_time=False, meddling=meddle) as port:
            try:
                found.extend(until(updates(port, swap_lights=swap, baud=BAUD), seconds))
            except DeviceError as error:
                self.error = str(error)
        self.samples = {n: np.concatenate([u.samples[n] for u in found]) for n in found[0].samples}
        self.rates = {rate.time_s: rate for update in found for rate in update.rates}
        self.records = [record for update in found for record in update.records]
        self.lost_frames = found[-1].lost_frames

    def during(self, name, from_s, to_s):
        ticks = self.samples["tick"]
        return self.samples[name][(ticks >= 250 * from_s) & (ticks < 250 * to_s)]

    def states(self, name, *spans_s):
        """The values that it takes in each span, but for the 20 ms at either end."""
        return [set(self.during(name, a + 0.02, b - 0.02).tolist()) for a, b in spans_s]

    def is_right_from(self, from_s):
        rates = [rate for at_s, rate in self.rates.items() if at_s >= from_s]
        return rates and all(rate.confident and abs(rate.bpm - BPM) < 1.5 for rate in rates)

    def delays_ms(self, from_s=0):
        """Of the light behind the ECG in each beat, less the true one."""
        sensed = [self.during(name, from_s, np.inf) for name in ("ecg", "ir")]
        played = body(len(self.samples["tick"]) / 250)[round(250 * from_s) :, [0, 3]].T

        def centres(values):
            beats = values[: len(values) // 200 * 200].reshape(-1, 200).astype(float)
            sizes = np.abs(beats - beats[:, :20].mean(axis=1, keepdims=True)) ** 2
            return 4 * sizes @ np.arange(200) / sizes.sum(axis=1)

        ecg_ms, light_ms = (centres(a) - centres(b) for a, b in zip(sensed, played, strict=True))
        return light_ms - ecg_ms


@pytest.mark.parametrize(
    ("clock", "seconds"),
    [(0.98, 120), *(pytest.param(clock, 600, marks=pytest.mark.sweep) for clock in (0.98, 1.02))],
)
def test_minutes_with_clocks_that_are_two_percent_off(clock, seconds):
    run, windows = Run(seconds, light_clock=clock, axes_clock=2 - clock), seconds // 16
    assert (run.error, run.lost_frames) == (None, 0)
    assert (len(run.rates), len(run.records)) == (seconds // 2 - 3, windows)
    assert run.states("overflow", (0, seconds)) == [{0}]
    delays_ms, pats_ms = run.delays_ms(), [record["pat"] / 50 for record in run.records]
    print(
        f"delay {delays_ms.min():.2f} to {delays_ms.max():.2f} ms, PAT over {np.ptp(pats_ms):.2f}"
    )
    assert (len(delays_ms), np.abs(delays_ms).max() < 4, np.ptp(pats_ms) < 4) == (
        seconds * BPM // 60,
        True,
        True,
    )
    assert run.is_right_from(8)
    assert [record["ppg_rate"] / 64 for record in run.records] == pytest.approx(
        [BPM] * windows, abs=0.2
    )


@pytest.mark.parametrize(("adc", "light", "axes"), product([False, True], repeat=3))
def test_any_chip_may_be_absent(adc, light, axes):
    run = Run(14, adc=adc, light=light, axes=axes, axes_address=0x18 + adc)
    for name, plugged in (("adc", adc), ("light", light), ("axes", axes)):
        assert run.states(name, (0, 14)) == [{plugged}]
    assert [run.samples[axis][-1] for axis in "xyz"] == [mg * axes for mg in AXES_MG]
    assert run.is_right_from(14) if adc or light else {r.bpm for r in run.rates.values()} == {None}


def test_chips_that_come_late_or_are_pulled_and_put_back():
    plugged, pulled = (dict.fromkeys(("adc", "light", "axes"), state) for state in (True, False))
    run = Run(34, {2.0: plugged, 14.0: pulled, 19.0: plugged}, **pulled)
    for name in plugged:
        assert run.states(name, (0, 2), (2, 14), (14, 19), (19, 34)) == [{0}, {1}, {0}, {1}]
    assert len(run.states("ir", (14, 19))[0]) == 1
    assert (run.rates[18].confident, run.is_right_from(30)) == (False, True)


@pytest.mark.parametrize("least_counter", [0, 1])
def test_a_counter_that_is_not_zero_is_no_overflow_while_the_pointers_differ(least_counter):
    run = Run(14, adc=False, least_counter=least_counter)
    assert run.states("no_finger", (0, 14)) == run.states("overflow", (0, 14)) == [{0}]
    assert run.is_right_from(14)


@pytest.mark.parametrize("clock", [4, 30], ids=["stale samples", "equal pointers"])
def test_a_fifo_that_overflows_is_emptied_and_the_light_is_not_late(clock):
    run = Run(16, {3.0: {"light_clock": clock}, 3.2: {"light_clock": 1}})
    assert run.states("overflow", (0, 3), (3, 3.2), (3.2, 16)) == [{0}, {1}, {0}]
    assert run.states("light", (0, 16)) == [{1}]
    assert (np.abs(run.delays_ms(4)).max() < 4, run.is_right_from(8)) == (True, True)


@pytest.mark.parametrize(
    ("fault", "is_stuck"), [("acknowledges", False), ("sda_stuck", True), ("scl_stuck", True)]
)
def test_a_bus_that_fails_for_a_second(fault, is_stuck):
    """The MAX30102 goes on meanwhile, so its FIFO is full of stale light."""
    run, spans_s = Run(12, {3.0: {fault: is_stuck}, 4.0: {fault: not is_stuck}}), (0, 3, 4, 12)
    spans_s = list(pairwise(spans_s))
    assert run.states("light", *spans_s) == run.states("axes", *spans_s) == [{1}, {0}, {1}]
    assert run.states("bus_stuck", *spans_s) == [{0}, {is_stuck}, {0}]
    assert run.samples["ir"] == pytest.approx(IR_CODES, rel=0.011)
    assert (np.abs(run.delays_ms(4.8)).max() < 4, run.is_right_from(8)) == (True, True)


@pytest.mark.parametrize("fault", ["light", "axes", "sda_stuck", "reset"])
def test_no_transfer_that_is_cut_at_any_point_gives_a_false_sample(fault):
    """After a reset a chip may be left holding SDA, and must be clocked until it lets go."""
    board, finder, frames = SimulatedBoard(), FrameFinder(), []
    board.play(body(BEAT_S)[:1])
    for late in range(150):
        board.send(command(live.Command.RAW))
        frames += finder.feed(board.run(0.02 + 13e-6 * (late if fault == "reset" else 1)))
        if fault == "reset":
            assert frames[-1].words[0] == live.STATUS.encode(adc=1, light=1, axes=1)
            board.reset()
        else:
            board.change(**{fault: fault == "sda_stuck"})
            frames += finder.feed(board.run(0.004))
            board.change(**{fault: fault != "sda_stuck"})
    rows = np.array([frame.words for frame in frames if frame.kind is live.Kind.SAMPLES])
    found = live.SAMPLES.unpack(rows)
    ir = found["ir_high"] << 16 | found["ir_low"]
    assert ir[ir > 0] == pytest.approx(IR_CODES, abs=8)
    assert {*zip(*(found[axis].tolist() for axis in "xyz"), strict=True)} <= {
        (0, 0, 0),
        (*AXES_MG,),
    }
    assert np.mean(ir > 0) > 0.5
    assert (found["light"] & found["axes"]).all() == (fault == "reset")


def test_a_finger_is_lifted_and_put_back_more_lightly():
    run = Run(44, {16.0: {"coupling": 0}, 24.0: {"coupling": 0.2}}, adc=False)
    assert run.states("no_finger", (0, 16), (16, 24), (24, 44)) == [{0}, {1}, {0}]
    assert run.states("ir_led", (0, 24), (25, 44)) == [{31}, {127}]
    assert [run.rates[at_s].confident for at_s in (14, 22, 24)] == [True, False, False]
    assert run.is_right_from(42)


@pytest.mark.parametrize(("coupling", "red", "ir"), [(2.4, 31, 15), (0.6, 63, 31), (15, 3, 3)])
def test_each_led_finds_a_current_and_keeps_it(coupling, red, ir):
    run = Run(3, coupling=coupling)
    assert (*run.states("red_led", (0, 3)), *run.states("ir_led", (0, 3))) == ({red}, {ir})


def test_a_clone_that_is_put_right_gives_what_a_genuine_chip_does():
    """At this coupling the two LEDs take different currents."""
    genuine = Run(17, coupling=2.4)
    clone, mended = (
        Run(17, coupling=2.4, light_is_clone=True, swap=swap) for swap in (False, True)
    )
    for one, other in (("red", "ir"), ("ir", "red"), ("red_led", "ir_led"), ("ir_led", "red_led")):
        assert mended.samples[one] == pytest.approx(genuine.samples[one], rel=1e-3)
        assert clone.samples[other] == pytest.approx(genuine.samples[one], rel=1e-3)
    assert [run.states("swapped", (0, 17)) for run in (clone, mended)] == [[{0}], [{1}]]
    ratios = [fuse(run.records[0]).ratio_of_ratios for run in (genuine, mended, clone)]
    assert ratios == pytest.approx([0.6, 0.6, 1 / 0.6], rel=0.02)


def test_only_a_start_changes_the_colours():
    board, finder, swapped = SimulatedBoard(), FrameFinder(), []
    for name in ("SWAPPED", "RAW", "QUIET", "RAW", "SWAPPED"):
        board.send(command(live.Command[name]))
        status = finder.feed(board.run(0.3))[-1].words[0]
        swapped.append(bool(status & live.SAMPLES.masks["swapped"]))
    assert swapped == [True, True, True, False, False]


@pytest.mark.parametrize("lead", [1, 2])
def test_a_loose_lead_holds_the_ecg_and_the_light_takes_over(lead):
    run = Run(24, {12.0: {"loose_leads": lead}})
    assert run.states("lead_off", (0, 12), (12, 24)) == [{0}, {1}]
    assert run.states("ecg", (12, 24)) == [{run.during("ecg", 11.9, 12)[-1]}]
    assert run.is_right_from(8)


def test_bytes_that_are_lost_or_stray_cost_only_their_frames():
    rng, clean = np.random.default_rng(0), Run(18)

    def spoil(at_s, data):
        data = bytearray(data * (not 5.05 < at_s < 6.55))
        for change in (b"", rng.bytes(1), bytes([live.SYNC, live.Kind.RECORD, 0])) * bool(data):
            at = rng.integers(len(data))
            data[at : at + 1] = change
        return bytes(data)

    run = Run(18, spoil=spoil)
    ticks = run.samples["tick"]
    assert (run.error, 3400 < len(ticks) < 3700) == (None, True)
    for name, column in run.samples.items():
        assert column.tolist() == clean.samples[name][ticks].tolist()
    assert run.rates.items() <= clean.rates.items()
    # About 30 more frames are lost in the second after the end.
    assert 0 <= run.lost_frames - (len(clean.samples["tick"]) - len(ticks)) < 50


def test_stray_bytes_towards_the_board_start_nothing():
    board, rng = SimulatedBoard(), np.random.default_rng(0)
    board.send(rng.bytes(4000).replace(bytes([live.SYNC]), b"R") + bytes([live.SYNC, 0, *b"R"]))
    assert {frame.kind for frame in FrameFinder().feed(board.run(0.5))} == {live.Kind.STATUS}


def test_a_reset_of_the_board_is_an_error():
    board = SimulatedBoard()

    def press(at_s, data):
        if round(at_s, 1) == 1:
            board.reset()
        return data

    with (
        plugged_in(board, body(3), real_time=False, meddling=press) as port,
        pytest.raises(DeviceError, match="was reset"),
    ):
        list(until(updates(port, baud=BAUD), 3))


def test_what_came_just_before_a_reset_is_kept():
    """The status that shows the reset arrives in one piece with the last samples."""
    idle = SimulatedBoard().run(0.3)
    run = Run(3, spoil=lambda at_s, data: data + idle * (round(at_s, 1) == 1))
    assert ("was reset" in run.error, run.samples["tick"][-1] >= 248) == (True, True)


def test_with_no_computer_the_leds_show_the_heart_and_the_sensors():
    board = SimulatedBoard()
    board.play(body(14))
    early = board.trace(1)
    board.run(8)
    lit = np.flatnonzero(np.diff((board.trace(4) & Pin.BEAT > 0).astype(int)) > 0)
    assert np.diff(lit) / live.CLOCK_HZ == pytest.approx([BEAT_S] * 4, abs=0.005)
    assert not (early[30_000:] & (Pin.BEAT | Pin.NO_SENSOR)).any()
    board.change(adc=False, light=False, axes=False)
    assert board.trace(0.01)[-1] & Pin.NO_SENSOR
