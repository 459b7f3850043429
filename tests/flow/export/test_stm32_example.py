"""The example's binary runs on an emulated Cortex-M0, whose SPI is wired to the compiled core."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import unicorn
from unicorn.arm_const import UC_ARM_REG_SP

from auricle.flow.verilog import core_design
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.host.ptt_processor.scaling import to_codes
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.spi_link import Link
from auricle.spec.cores import PTT_PROCESSOR

FLASH, RAM = 0x0800_0000, 0x2000_0000
ADC_ISR, ADC_CHSELR, ADC_DR = 0x4001_2400, 0x4001_2428, 0x4001_2440
SPI_SR, SPI_DR, USART_ISR, USART_TDR = 0x4001_3008, 0x4001_300C, 0x4001_381C, 0x4001_3828
BSRR, SYSTICK_CSR = 0x4800_0018, 0xE000_E010
CS_PIN, SAMPLES = 4, 2500


class Chip:
    """Peripherals that are always ready. The core is told each word before it has been sent."""

    def __init__(self, core, codes):
        self.core, self.codes, self.text = core, codes, ""
        self.written, self.tick, self.polls = {}, -1, 0
        self.frame, self.answers, self.data_next = [], [0, 0], False

    def read(self, cpu, address):
        if address == SYSTICK_CSR:
            self.polls += 1
            if self.polls % 2:
                return 0
            self.tick += 1
            self.core.exchange(np.zeros((1, 0), np.int64), 0.004)
            if self.tick == len(self.codes) - 1:
                cpu.emu_stop()
            return 1 << 16
        if address == ADC_DR:
            return int(self.codes[self.tick, self.written[ADC_CHSELR].bit_length() - 1])
        if address == SPI_DR:
            return self.answers[len(self.frame) - 1]
        return {ADC_ISR: 0b101, SPI_SR: 1, USART_ISR: 1 << 7}.get(address, 0)

    def write(self, address, value):
        self.written[address] = value
        if address == USART_TDR:
            self.text += chr(value)
        elif address == SPI_DR:
            self.frame.append(value)
        elif (address, value) == (BSRR, 1 << CS_PIN) and self.frame:
            self.end_frame()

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


def test_it_prints_the_heart_rate_of_a_real_recording(tool, signals, tmp_path):
    tool("arm-none-eabi-gcc")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    folder = Path(__file__).parents[3] / "examples/stm32f030"
    make = ["make", "-C", folder, f"OUT={tmp_path}"]
    subprocess.run(make, check=True, env={**os.environ, "PATH": path})
    binary = (tmp_path / "firmware.bin").read_bytes()

    ecg, bcg = (to_codes(each) for each in signals("bcg/ecg_bcg.csv", ("ecg", "bcg")))
    design = core_design(PTT_PROCESSOR, "extended")
    chip = Chip(CompiledCore(design, Link(sck_hz=2e6)), np.column_stack([ecg, bcg])[: SAMPLES + 80])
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

    python = ExtendedDriver(CompiledCore(design, Link()))
    first, _ = python.measure(ecg[: 2 * SAMPLES], bcg[: 2 * SAMPLES], SAMPLES, 2)
    bpm = 15_000 * (first.beats - 1) / (first.last_r - first.first_r)
    assert chip.text == f"{bpm:.2f} bpm, RJ {first.rj_ms} ms\r\n"
