"""The whole PPG core through its pins, in closed loop, under the real driver."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from auricle.flow.verilog import Design, design_as_set
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import MEASURED_COUPLING, OFFICE, Ambient, Scene, steady
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.host.ppg_core.driver import PpgDriver
from auricle.sim.benches.block_harness import Bench, under_test
from auricle.sim.benches.spi_harness import Board, board_test, now_ps, on_board
from auricle.sim.loops.ppg_core.probe import Probe, compare_pins
from auricle.sim.spi_link import MAX_SCK_HZ, PPG_LINK, Framing, Link
from auricle.spec import ppg_core as ppg
from auricle.spec.cores import PPG_CORE
from auricle.spec.ppg_core import Mode
from auricle.spec.ppg_core import pins as ppg_pins
from auricle.spec.registers import WORD_BITS, Access

PARAMS = under_test(ppg.PUBLISHED)
SHORT = {"slot_clocks": ppg.MIN_SLOT_CLOCKS}
SLOT_S = ppg.MIN_SLOT_CLOCKS / ppg.CLOCK_HZ
FRAME_S = ppg.SLOTS * SLOT_S
FIRST = PARAMS.span_frames - 1
PULSING = Scene(
    red=lambda time_s: 0.004 * (1 + 0.01 * np.sin(40 * time_s)),
    ir=lambda time_s: MEASURED_COUPLING * (1 + 0.02 * np.sin(40 * time_s)),
    ambient=OFFICE,
)


def design(params: ppg.PpgParams = PARAMS, bus: str = "spi") -> Design:
    widths = {**ppg_pins.WIDTHS, "sar_dac": ppg.ADC_BITS, "sar_comparator": 1}
    return on_board(design_as_set(PPG_CORE, params, bus), PPG_LINK, widths)


async def serve(front_end: ppg_loop.FrontEnd, bench: Bench, link: Link) -> None:
    """Hand over each slot's pins as ``adc_sample`` falls, and hold the level returned."""
    sampling = ppg_pins.pack(adc_sample=1)
    runs, state, since_ps = [], 0, now_ps()
    while True:
        await bench.dut.pins.value_change
        runs.append((state, (now_ps() - since_ps) // (2 * link.clock_half_ps)))
        before, state, since_ps = state, bench.read("pins"), now_ps()
        if before & ~state & sampling:
            bench.dut.level.value = front_end(tuple(runs))
            runs = []


class Rig:
    """The core just out of reset, with a front end and the driver."""

    def __init__(
        self,
        board: Board,
        scene: Scene = PULSING,
        *,
        sck_hz: float = MAX_SCK_HZ,
        framing: Framing = Framing.TRANSACTION,
    ) -> None:
        self.board, self._scene = board, scene
        self._seed = int(board.rng.integers(1 << 32))
        self.probe = Probe(PpgFrontEnd(scene, seed=self._seed))
        link = replace(PPG_LINK, sck_hz=sck_hz, phase=board.rng.random(), framing=framing)
        board.reset(link, partial(serve, self.probe))
        self.driver = PpgDriver(board, PARAMS)
        self._settings: dict[str, int] = {}

    def start(self, mode: Mode, **settings: int) -> None:
        self._settings = {**SHORT, **settings, "mode": mode}
        self.driver.start(**self._settings)

    def until_slot(self, slots: int) -> None:
        """Wait until so many have been converted, and the last one has taken effect."""
        for _ in range(4 * slots):
            if len(self.probe.waveforms) >= slots:
                break
            self.board.pause(SLOT_S * max(slots - len(self.probe.waveforms) - 1, 0.25))
        self.board.pause(30 / ppg.CLOCK_HZ)

    def golden(
        self, frames: int, changes: Mapping[int, Mapping[str, int]] | None = None
    ) -> ppg_loop.Run:
        """The model's run, after checking the pins of as many frames against it."""
        front_end = PpgFrontEnd(self._scene, seed=self._seed)
        run = ppg_loop.run(front_end, frames, self._settings, changes)
        compare_pins(self.board.tally, "pins", self.probe.waveforms, run.waveforms)
        return run

    def check(self, entries: int, changes: Mapping[int, Mapping[str, int]] | None = None) -> None:
        frames = self.golden(FIRST + entries, changes).frames
        expected = ppg_entries.entries(frames, PARAMS)
        self.board.tally.entries("entries", self.driver.entries(), expected)

    def expect(self, when: str, **values: int) -> None:
        for name, value in self.driver.registers.read(*values).items():
            self.board.tally.value(f"{when}, register {name}", value, values[name])

    def expect_irq(self, when: str, level: int) -> None:
        self.board.pause(10 / ppg.CLOCK_HZ)
        self.board.tally.value(f"{when}, irq", self.board.pins("irq")["irq"], level)


@board_test
def registers(board: Board) -> None:
    narrow = {r.name: r.reset for r in PARAMS.registers if r.words == 1}
    stored = [r for r in PARAMS.registers if r.access is Access.STORED and r.name != "mode"]
    for framing, sck_hz in zip(Framing, (1e6, 2 * ppg.CLOCK_HZ, MAX_SCK_HZ), strict=True):
        rig = Rig(board, sck_hz=sck_hz, framing=framing)
        rig.expect("after reset", **narrow)
        values = {r.name: int(board.rng.integers(r.maximum + 1)) for r in stored}
        for written in (values, {r.name: r.maximum - values[r.name] for r in stored}):
            rig.driver.registers.write(**written, soft_reset=0)
            rig.expect("after writing", **written, write_lost=0)
            for pin, value in board.pins(*ppg.TRIMS).items():
                board.tally.value(pin, value, written[pin])
        rig.driver.registers.write(soft_reset=1)
        rig.expect("after a soft reset", **dict(reversed(narrow.items())))


@board_test
def fast_through_a_step_of_light_then_a_stop(board: Board) -> None:
    scene = replace(PULSING, ambient=lambda time_s: OFFICE(time_s) + 20e-6 * (time_s > 0.37))
    rig = Rig(board, scene)
    rig.start(Mode.FAST)
    rig.driver.collect(75)
    rig.check(75)

    rig.until_slot((FIRST + len(rig.driver.entries()["valid"]) + 3) * ppg.SLOTS)
    rig.driver.registers.write(mode=Mode.OFF, soft_reset=0)
    rig.expect("stopped", fifo_level=2)
    rig.driver.registers.write(soft_reset=1)
    rig.expect("after a soft reset", fifo_level=0)


@board_test
def published_then_manual_then_fast(board: Board) -> None:
    rig = Rig(board, replace(PULSING, ambient=Ambient(steady_a=1.5e-6)), framing=Framing.WORD)
    rig.start(Mode.PUBLISHED, target=14, led_max=6, led_min=2, hold_off=5, integrate_clocks=120)
    codes = dict(zip(ppg.Codes._fields, (20, 24, 11, 23, 4), strict=True))
    manual = {f"manual_{name}": code for name, code in codes.items()} | {"mode": Mode.MANUAL}
    changes: dict[int, Mapping[str, int]] = {30: manual, 34: {"mode": Mode.FAST}}
    rig.until_slot(30 * ppg.SLOTS + 1)
    rig.driver.registers.write(**manual)

    rig.until_slot(34 * ppg.SLOTS + 1)
    rig.driver.registers.write(mode=Mode.FAST)
    adc = rig.golden(34, changes).frames.adc[-1].tolist()
    rig.expect("in manual", **codes, adc_red=adc[ppg.RED_SLOT], adc_ir=adc[ppg.IR_SLOT])
    rig.expect("in manual", adc_dark=rig.probe.levels[-1])
    rig.driver.collect(8)
    rig.check(8, changes)


@board_test
def a_short_run(board: Board) -> None:
    rig = Rig(board)
    rig.start(Mode.FAST)
    rig.driver.collect(3)
    rig.check(3)


@board_test
def real_timing(board: Board) -> None:
    rig = Rig(board)
    rig.start(Mode.FAST, slot_clocks=ppg.SLOT_CLOCKS)
    board.pause(2.01 * ppg.FRAME_S)
    rig.golden(2)


@board_test
def stalls_overflow_and_interrupts(board: Board) -> None:
    rig = Rig(board, framing=Framing.NEVER)
    flag = ppg.EVENTS.encode
    rig.start(Mode.FAST, watermark=3, irq_mask=flag(watermark=1))
    empty = rig.driver.registers.read_bursts("entry", 1)
    board.tally.series("a read of the empty FIFO", empty, [0] * ppg.ENTRY.words, unit="word")

    def until_entry(count: int) -> None:
        rig.until_slot((FIRST + count + 1) * ppg.SLOTS)

    until_entry(2)
    rig.expect_irq("below the watermark", 0)
    until_entry(3)
    rig.expect_irq("at the watermark", 1)
    rig.driver.registers.write(events=flag(watermark=1))
    rig.expect("with its cause still there", events=flag(watermark=1))
    rig.driver.registers.write(irq_mask=flag(overflow=1))
    until_entry(PARAMS.fifo_entries)
    rig.expect_irq("just full", 0)

    # The host stops in the midst of a burst, and then gives the burst up.
    board.frame(ppg.ENTRY.address << 2 * WORD_BITS + 5, 3 * WORD_BITS + 5, end=False)
    until_entry(PARAMS.fifo_entries + 3)
    board.frame(0, 1)
    rig.driver.registers.write(events=flag(watermark=1))
    both = flag(watermark=1, overflow=1)
    rig.expect("overflowed", fifo_level=PARAMS.fifo_entries, lost=3, events=both)
    rig.expect_irq("overflowed", 1)
    while rig.driver.read():  # More come while a deep FIFO is being read.
        pass
    rig.driver.registers.write(events=ppg.EVENTS.maximum)
    rig.expect("drained", events=0, fifo_level=0)
    rig.expect_irq("drained", 0)
    rig.driver.collect(2)

    # The entry that had begun while the FIFO was still full is the fourth lost.
    lost = rig.driver.entries()["lost"][: PARAMS.fifo_entries + 2]
    board.tally.series("lost", lost, [0] * PARAMS.fifo_entries + [4, 0], unit="entry")
    rig.check(PARAMS.fifo_entries + 6)


@board_test
def darkness_and_glare_raise_events(board: Board) -> None:
    for name, ambient_a, frames in (("too_dark", 0.0, 58), ("too_bright", 120e-6, 26)):
        rig = Rig(board, Scene(red=steady(0), ir=steady(0), ambient=Ambient(steady_a=ambient_a)))
        event = ppg.EVENTS.encode(**{name: 1})
        rig.start(Mode.FAST, irq_mask=event, watermark=63)
        rig.until_slot(frames * ppg.SLOTS)
        rig.expect(name, events=event)
        rig.expect_irq(name, 1)
        status = ppg.STATUS.decode(rig.driver.registers.read("status")["status"])
        board.tally.value(f"{name} in status", name in status, True)
        rig.golden(frames)


@board_test
def stopping_turns_the_leds_off_and_starts_afresh(board: Board) -> None:
    off = {pin: int(pin in ppg_pins.RESETS) for pin in ppg_pins.SWITCHES}
    for register, value in (("mode", Mode.OFF), ("soft_reset", 1)):
        rig = Rig(board)
        rig.start(Mode.FAST)
        rig.until_slot(ppg.RED_SLOT)
        board.pause(70 / ppg.CLOCK_HZ)
        board.tally.value("led_red_on before", board.pins("led_red_on")["led_red_on"], 1)
        rig.driver.registers.write(**{register: value})
        board.pause(6 / ppg.CLOCK_HZ)
        for pin, level in board.pins(*off).items():
            board.tally.value(f"{pin} after writing {register}", level, off[pin])
        rig.expect("stopped", status=0, dre_dark=0, adc_dark=0)

        rig.probe.waveforms.clear()
        rig.driver.registers.write(**SHORT, mode=Mode.FAST)
        rig.until_slot(ppg.SLOTS)
        rig.golden(1)

    rig.until_slot(ppg.SLOTS + ppg.RED_SLOT)
    board.pause(70 / ppg.CLOCK_HZ)
    board.tally.value("led_red_on before rst", board.pins("led_red_on")["led_red_on"], 1)
    board.reset(replace(board.link, phase=0))
    board.tally.value("pins 2 ns into rst", board.pins(*off), off)


@board_test
def any_conversion_can_be_read(board: Board) -> None:
    rig = Rig(board)
    rig.probe = Probe(lambda _: int(board.rng.integers(ppg.ADC_MAX + 1)))
    board.reset(board.link, partial(serve, rig.probe))
    rig.start(Mode.MANUAL)
    for frame in range(1, 17):
        rig.until_slot(frame * ppg.SLOTS)
        levels = rig.probe.levels[-ppg.SLOTS :]
        lit = {"adc_red": levels[ppg.RED_SLOT], "adc_ir": levels[ppg.IR_SLOT]}
        rig.expect(f"frame {frame}", adc_dark=levels[-1], **lit)


@board_test
def a_lost_write_is_flagged_until_a_soft_reset(board: Board) -> None:
    board.reset(replace(PPG_LINK, clock_hz=50e3))
    registers = PpgDriver(board, PARAMS).registers
    board.pause(1e-3)
    for lost, written in ((1, {"low": 1, "high": 2}), (1, {"low": 3}), (0, {"soft_reset": 1})):
        registers.write(**written)
        for _ in range(2):
            found = registers.read("write_lost", pause_s=1e-3)["write_lost"]
        board.tally.value(f"write_lost after {written}", found, lost)
