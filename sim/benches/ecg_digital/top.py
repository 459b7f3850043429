"""The ECG controller and the ASIC's register at their pins, in closed loop, under the driver."""

from dataclasses import replace
from functools import partial

import numpy as np
from cocotb.triggers import First, Timer

from auricle.flow.verilog import Design, core_design, design_as_set
from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.golden.digital.ecg_digital import loop as ecg_loop
from auricle.host.ecg_digital.driver import EcgDriver
from auricle.sim.benches.block_harness import Bench, under_test
from auricle.sim.benches.spi_harness import Board, board_test, now_ps, on_board
from auricle.sim.loops.ecg_digital.probe import WIDTHS, Probe, compare, system_design
from auricle.sim.spi_link import ECG_LINK, MIN_SCK_HZ, Framing, Link
from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Floats
from auricle.spec.cores import ECG_DIGITAL
from auricle.spec.ecg_digital import Mode
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.errors import DeviceError

PARAMS = under_test(ecg.PUBLISHED)
# A heart several times too fast, so that a run needs few clocks.
QUICK = {"shortest": 100, "longest": 400, "widest": 80, "narrow": 12, "glitch": 4}
QUICK_RR = 203
_AHEAD = 512


def design(params: ecg.EcgParams = PARAMS, bus: str = "spi") -> Design:
    """On a parallel bus the controller is alone, without the ASIC's register."""
    controller = design_as_set(ECG_DIGITAL, params, bus)
    if bus != "spi":
        return on_board(controller, ECG_LINK, {"d_out": 1, "cfg_sdo": 1})
    system = system_design()
    verilog = system.verilog.replace(core_design(ECG_DIGITAL).verilog, controller.verilog)
    return on_board(replace(system, verilog=verilog), ECG_LINK, WIDTHS)


async def serve(asic: ecg_loop.Asic, bench: Bench, link: Link) -> None:
    """Move D_OUT at falling edges of the clock, as the bits then on the register's outputs say."""
    dut, period_ps = bench.dut, 2 * link.clock_half_ps
    dut.d_out.value = 0
    await dut.cfg_shift.rising_edge
    await dut.clk.falling_edge
    began_ps = now_ps()
    while True:
        await Timer(1, "ns")
        clock = (now_ps() - began_ps) // period_ps
        word = ecg_config.pack({name: bench.read(name) for name in ecg_config.DEFAULTS})
        levels = asic(word, clock, clock + _AHEAD)
        dut.d_out.value = int(levels[0])
        steady = int((levels != levels[0]).argmax()) or _AHEAD
        await First(Timer(steady * period_ps - period_ps // 4, "ps"), dut.cfg_latch.rising_edge)
        await dut.clk.falling_edge


def spikes(rr: int, peak_v: float = 1.5e-3) -> Floats:
    lags = np.arange(80_000) % rr - rr // 2
    return np.asarray(peak_v * np.exp(-0.5 * (lags / 10) ** 2))


class Rig:
    """Both chips just out of reset, with the analog model and the driver."""

    def __init__(self, board: Board, electrodes_v: Floats, **settings: int) -> None:
        self.board, self._settings = board, settings
        self._asic = EcgAsic(electrodes_v, seed=int(board.rng.integers(1 << 32)))
        self.probe = Probe(self._asic)
        self.epoch_s = ecg_loop.epoch_clocks(settings) / ecg.CLOCK_HZ
        board.drive(cut=0)
        board.reset(ECG_LINK, partial(serve, self.probe))
        self.driver = EcgDriver(board, PARAMS)
        if settings:
            self.driver.start(**settings)

    def check(self, epochs: int) -> ecg_loop.Run:
        golden = ecg_loop.run(self._asic, epochs, self._settings)
        compare(self.board.tally, "run", self.probe, self.driver.entries(), golden)
        return golden

    def listen(self, epochs: int) -> None:
        """Run on into the next epoch, check all before it, and check the registers in it."""
        self.driver.listen((epochs + 0.1) * self.epoch_s)
        self.check(epochs)
        now = {
            n: int(c[-1])
            for n, c in ecg_loop.run(self._asic, epochs + 1, self._settings).epochs.items()
        }
        self.expect("at the end", level=now.pop("level"), peak=now.pop("peak"))
        self.expect("at the end", status=ecg.STATUS.encode(**now))
        self.board.tally.value("locked at the end", now["locked"], 1)

    def expect(self, when: str, **values: int) -> None:
        for name, value in self.driver.registers.read(*values).items():
            self.board.tally.value(f"{when}, register {name}", value, values[name])

    def expect_flags(self, when: str, *, irq: int, **flags: int) -> None:
        self.board.pause(6 / ecg.CLOCK_HZ)
        status = self.driver.status()
        for flag, value in flags.items():
            self.board.tally.value(f"{when}, {flag}", int(flag in status), value)
        self.board.tally.value(f"{when}, irq", self.board.pins("irq")["irq"], irq)


@board_test
def registers(board: Board) -> None:
    defaults = PARAMS.registers.defaults()
    for framing, sck_hz in zip(Framing, (MIN_SCK_HZ, 300e3, 8e6), strict=True):
        board.reset(replace(ECG_LINK, sck_hz=sck_hz, framing=framing, phase=board.rng.random()))
        file = EcgDriver(board, PARAMS).registers
        values = {n: int(board.rng.integers(PARAMS.registers[n].maximum + 1)) for n in defaults}
        for expected in (
            defaults,
            values,
            {n: PARAMS.registers[n].maximum - v for n, v in values.items()},
        ):
            if expected is not defaults:
                file.write(**expected)
            for name, value in file.read(*expected).items():
                board.tally.value(name, value, expected[name])


@board_test
def every_field_reaches_the_asic(board: Board) -> None:
    for polarity in (ecg.Polarity.UPRIGHT, ecg.Polarity.REVERSED):
        fields = {f.name: int(board.rng.integers(1 << f.width)) for f in ecg_config.FIELDS}
        del fields["reverse"]
        rig = Rig(board, spikes(QUICK_RR), **QUICK, **fields, mode=Mode.MANUAL, polarity=polarity)
        rig.driver.listen(2.1 * rig.epoch_s)
        rig.check(2)
        for name, value in board.pins(*fields, "reverse").items():
            board.tally.value(name, value, fields.get(name, polarity == ecg.Polarity.REVERSED))


@board_test
def from_reset_with_no_setting(board: Board) -> None:
    board.pulse_widths_ps["r_wave"].clear()
    rig = Rig(board, -spikes(701))
    rig.listen(17)
    widths_ps = [2 * ECG_LINK.clock_half_ps] * len(rig.driver.entries()["rr"])
    board.tally.series("r_wave's width", board.pulse_widths_ps["r_wave"], widths_ps, unit="beat")


@board_test
def each_calibration_through_a_change_of_amplitude(board: Board) -> None:
    for mode, epochs in ((Mode.ADAPTIVE, 34), (Mode.PUBLISHED, 42), (Mode.ACCELERATED, 34)):
        electrodes_v = spikes(QUICK_RR) * np.where(np.arange(80_000) < 12_000, 1, 0.45)
        Rig(board, electrodes_v, **QUICK, mode=mode, polarity=1, known_peak=48).listen(epochs)


@board_test
def a_flat_line_leaves_only_the_comparators_offset(board: Board) -> None:
    for mode, polarity in ((Mode.ADAPTIVE, ecg.Polarity.SEARCH), (Mode.PUBLISHED, 1)):
        rig = Rig(board, np.zeros(20_000), **QUICK, mode=mode, polarity=polarity)
        rig.driver.listen(16.1 * rig.epoch_s)
        rig.check(16)
        rig.expect_flags("flat", irq=0, locked=0)


@board_test
def a_cut_chain_is_reported_and_outlived(board: Board) -> None:
    mask = ecg.STATUS.encode(chain_fault=1)
    rig = Rig(board, spikes(QUICK_RR), **QUICK, irq_mask=mask, mode=Mode.ACCELERATED, known_peak=47)
    rig.driver.listen(5.5 * rig.epoch_s)
    rig.expect_flags("sound", irq=0, chain_fault=0, locked=1)
    board.drive(cut=1)
    try:
        rig.driver.listen(2 * rig.epoch_s)
        board.tally.fail("the driver did not report the cut")
    except DeviceError:
        board.pause(rig.epoch_s)
    rig.driver.read()
    board.tally.value("beats while cut", rig.driver.read(pause_s=rig.epoch_s), 0)
    rig.expect_flags("cut", irq=1, chain_fault=1, locked=0)
    board.drive(cut=0)
    board.pause(7 * rig.epoch_s)
    rig.expect_flags("mended", irq=0, chain_fault=0, locked=1)


@board_test
def a_stalled_host_and_a_restart(board: Board) -> None:
    rig = Rig(board, spikes(QUICK_RR), **QUICK, mode=Mode.ACCELERATED, known_peak=47, watermark=3)
    rig.driver.registers.write(irq_mask=ecg.STATUS.encode(watermark=1))
    for beats in (2, 1):
        board.pause(beats * QUICK_RR / ecg.CLOCK_HZ)
        rig.expect_flags(f"{beats} more", irq=2 - beats, watermark=2 - beats, overflow=0)
    rig.driver.registers.write(irq_mask=ecg.STATUS.encode(overflow=1), restart=0)
    rig.expect_flags("masked", irq=0, watermark=1)
    board.pause((PARAMS.fifo_entries + 1) * QUICK_RR / ecg.CLOCK_HZ)
    rig.expect_flags("overflowed", irq=1, overflow=1)
    for _ in range(2):
        rig.driver.listen(rig.epoch_s)
    rig.expect_flags("drained", irq=0, overflow=0, watermark=0)
    board.tally.value("beats lost", rig.driver.entries()["lost"].sum() >= 4, True)
    board.tally.value("beats kept", rig.driver.entries()["lost"].argmax(), PARAMS.fifo_entries)
    rig.check(((PARAMS.fifo_entries + 4) * QUICK_RR) // ecg_loop.epoch_clocks(QUICK) + 2)

    rig.driver.registers.write(irq_mask=0)  # A shallow FIFO overflows again.
    for register, value in (("restart", 1), ("glitch", 5)):
        board.pause(5 * rig.epoch_s)
        rig.expect_flags(f"before writing {register}", irq=0, locked=1, watermark=1)
        rig.driver.registers.write(**{register: value})
        rig.expect(f"after writing {register}", fifo_level=0, status=0)
