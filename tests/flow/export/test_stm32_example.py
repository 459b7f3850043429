"""The example's binary runs on an emulated Cortex-M0, whose SPI is wired to the compiled core."""

import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
import unicorn
from unicorn.arm_const import UC_ARM_REG_SP

from auricle.boards.pinout import allot, header_inputs
from auricle.boards.platforms import BOARDS
from auricle.flow.verilog import core_design
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.host.ptt_processor.scaling import to_codes
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.spi_link import Link
from auricle.spec.cores import PTT_PROCESSOR

FLASH, RAM = 0x0800_0000, 0x2000_0000
ADC_ISR, ADC_CHSELR, ADC_DR = 0x4001_2400, 0x4001_2428, 0x4001_2440
SPI_CR1, SPI_SR, SPI_DR = 0x4001_3000, 0x4001_3008, 0x4001_300C
USART_ISR, USART_TDR = 0x4001_381C, 0x4001_3828
TIM14_SR, TIM14_CCMR1, TIM14_CCER, TIM14_CCR1 = 0x4000_2010, 0x4000_2018, 0x4000_2020, 0x4000_2034
MODER_A, BSRR, MODER_B = 0x4800_0000, 0x4800_0018, 0x4800_0400
SYSTICK_CSR, SYSTICK_RVR, SYSTICK_CVR = 0xE000_E010, 0xE000_E014, 0xE000_E018
OUTPUT, ALTERNATE = 1, 2
WIRES = {
    **{port: (MODER_A, 3 + n) for n, port in enumerate(("rst", "cs_n", "sck", "cipo", "copi"))},
    "clk": (MODER_B, 1),
}
CS_PIN, SAMPLES = 4, 2500
BUILD = "extended"
CLOCK_US, POLL_US, WORD_US = 125, 250, 8
CPU_MHZ = 8.08
"""Its own oscillator is 1% fast. Samples that followed it would overrun the core."""


class Chip:
    """Time passes on SPI and while a timer is polled. The other peripherals are always ready.

    The core is told each word before it has been sent. ``driven`` gathers the core's ports on which
    the chip has ever had an output.
    """

    def __init__(self, codes, *, has_clock=True):
        self.core = CompiledCore(core_design(PTT_PROCESSOR, BUILD), Link(sck_hz=2e6))
        self.codes, self.has_clock, self.text = codes, has_clock, ""
        self.written, self.driven, self.sampled_us = defaultdict(int), set(), []
        self.now_us = self.captured_us = self.systick_us = 0
        self.frame, self.answers, self.data_next = [], [0, 0], False

    def mode(self, port):
        register, pin = WIRES[port]
        return self.written[register] >> 2 * pin & 3

    def drives(self, port):
        """RM0360: TIM14's channel is an output unless CC1S is set. SPI's follow MSTR."""
        is_controller = bool(self.written[SPI_CR1] & 4)
        compares = self.written[TIM14_CCER] & 1 and not self.written[TIM14_CCMR1] & 3
        is_output = compares if port == "clk" else is_controller != (port == "cipo")
        return self.mode(port) == OUTPUT or (self.mode(port) == ALTERNATE and is_output)

    def has_captured(self):
        setting = self.written[TIM14_CCMR1]
        listens = (
            self.mode("clk") == ALTERNATE and self.written[TIM14_CCER] & 1 and setting & 3 == 1
        )
        period_us = CLOCK_US << (setting >> 2 & 3)
        is_due = self.now_us // period_us > self.captured_us // period_us
        return bool(self.has_clock and listens and is_due)

    def read(self, cpu, address):
        if address == SYSTICK_CSR:
            self.now_us += POLL_US
            if self.has_clock:
                self.core.exchange(np.zeros((1, 0), np.int64), POLL_US / 1e6)
            if self.now_us > 4000 * (len(self.codes) - 2):
                cpu.emu_stop()
            period_us = (self.written[SYSTICK_RVR] + 1) / CPU_MHZ
            has_wrapped = self.now_us >= self.systick_us + period_us
            self.systick_us += period_us * has_wrapped
            return has_wrapped << 16
        if address == TIM14_SR:
            return self.has_captured() << 1
        if address == TIM14_CCR1:
            self.captured_us = self.now_us
        if address == ADC_DR:
            channel = self.written[ADC_CHSELR].bit_length() - 1
            self.sampled_us += [self.now_us] * (channel == 0)
            return int(self.codes[len(self.sampled_us) - 1, channel])
        if address == SPI_DR:
            return self.answers[len(self.frame) - 1]
        return {ADC_ISR: 0b101, SPI_SR: 1, USART_ISR: 1 << 7}.get(address, 0)

    def write(self, address, value):
        self.written[address] = value
        if address == USART_TDR:
            self.text += chr(value)
        elif address == SPI_DR:
            self.frame.append(value)
        elif address == SYSTICK_CVR:
            self.systick_us = self.now_us
        elif (address, value) == (BSRR, 1 << CS_PIN) and self.frame:
            self.now_us += WORD_US
            self.end_frame()
        self.driven |= {*filter(self.drives, WIRES)}

    def end_frame(self):
        """The compiled core takes whole words, so a read's data is fetched with its address."""
        word = int.from_bytes(self.frame)
        if len(self.frame) == 1:
            self.core.resynchronise()
        elif self.data_next:
            if self.data_next == "write":
                self.core.exchange(np.array([[word]]))
            self.data_next = False
        else:
            self.data_next = "write" if word >> 15 else "read"
            words = [word] if word >> 15 else [word, 0]
            self.answers = divmod(int(self.core.exchange(np.array([words])).words[0, -1]), 256)
        self.frame = []


@pytest.fixture
def binary(tool, tmp_path):
    tool("arm-none-eabi-gcc")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    folder = Path(__file__).parents[3] / "examples/stm32f030"
    make = ["make", "-C", folder, f"OUT={tmp_path}"]
    subprocess.run(make, check=True, env={**os.environ, "PATH": path})
    return (tmp_path / "firmware.bin").read_bytes()


def emulate(binary, chip):
    cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
    cpu.mem_map(FLASH, 16 << 10)
    cpu.mem_map(RAM, 4 << 10)
    cpu.mem_write(FLASH, binary)
    cpu.mem_write(RAM, b"\xa5" * (4 << 10))
    for base in (0x4000_0000, 0x4800_0000, 0xE000_0000):
        cpu.mmio_map(
            base,
            1 << 20,
            lambda cpu, offset, size, base: chip.read(cpu, base + offset),
            base,
            lambda cpu, offset, size, value, base: chip.write(base + offset, value),
            base,
        )
    stack, reset = np.frombuffer(binary, "<u4", 2).tolist()
    cpu.reg_write(UC_ARM_REG_SP, stack)
    cpu.emu_start(reset, 0, timeout=120_000_000)


def test_it_prints_the_heart_rate_of_a_real_recording(binary, signals):
    ecg, bcg = (to_codes(each) for each in signals("bcg/ecg_bcg.csv", ("ecg", "bcg")))
    emulate(binary, chip := Chip(np.column_stack([ecg, bcg])[: SAMPLES + 80]))

    python = ExtendedDriver(CompiledCore(core_design(PTT_PROCESSOR, BUILD), Link()))
    first, _ = python.measure(ecg[: 2 * SAMPLES], bcg[: 2 * SAMPLES], SAMPLES, 2)
    bpm = 15_000 * (first.beats - 1) / (first.last_r - first.first_r)
    assert chip.text == f"{bpm:.2f} bpm, RJ {first.rj_ms} ms\r\n"
    assert np.ptp(chip.sampled_us - 4000 * np.arange(len(chip.sampled_us))) <= POLL_US


def test_it_drives_no_pin_that_a_bitstream_drives(binary):
    emulate(binary, chip := Chip(np.zeros((10, 2))))
    design = core_design(PTT_PROCESSOR, BUILD)
    for board in BOARDS.values():
        assert chip.driven & allot(board, design).keys() == {*header_inputs(design)}


def test_it_says_so_if_the_clock_is_not_wired(binary):
    emulate(binary, chip := Chip(np.zeros((100, 2)), has_clock=False))
    assert "check clk" in chip.text
