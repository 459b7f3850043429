"""Which benches there are, which core each serves, and what tests each holds."""

import importlib
from collections.abc import Sequence

from cocotb.regression import TestGenerator

from auricle.flow.verilog import Design
from auricle.spec.cores import ECG_DIGITAL, HUB, MONITOR, PPG_CORE, PTT_PROCESSOR
from auricle.spec.errors import InputError

# Each core's top comes first, since it takes longest. `live` is what a board puts around the hub.
BLOCKS = {
    MONITOR.name: ("monitor", "vitals", "processor", "time_base", "burst_ram", "word_queue"),
    HUB.name: (
        *("hub", "tracker", "rate_tracker", "spectrum", "sampler", "sample_queue"),
        *("processor", "program_ram"),
    ),
    PTT_PROCESSOR.name: (
        *("ptt_processor", "register_port", "mailbox", "restart"),
        *("fir", "r_detector", "accumulator", "ij_finder", "control", "stream_detector"),
        *(
            "ptt_extended",
            "slow_wave",
            "envelope",
            "decider",
            "spikes",
            "verdict",
            "screen",
            "j_wave",
        ),
    ),
    PPG_CORE.name: (
        *("ppg_core", "register_port", "mailbox", "register_bridge", "entry_fifo"),
        *("sequencer", "sar", "decimator", "feedback", "tagger", "packer", "stream_decimator"),
    ),
    ECG_DIGITAL.name: (
        *("ecg_digital", "register_port", "restart", "slow_value", "entry_fifo"),
        *("ecg_config", "loader", "beat_timer", "rhythm", "calibrator"),
    ),
    "live": ("live", "sensors", "max30102", "hub_host", "uart"),
}
INNER_BLOCKS = {
    "monitor": ("monitor.sensors.Sensors",),
    "hub": ("hub.engine.Engine", "hub.watchdog.Watchdog"),
    "program_ram": ("common.scratch_ram.ScratchRam",),
    "register_port": ("common.spi.SpiTarget",),
    "ptt_processor": ("ptt_processor.published_core.PttCore", "ptt_processor.spi_side.SpiSide"),
    "ptt_processor on apb": ("common.parallel_port.ParallelPort",),
    "ptt_extended": ("ptt_processor.extended_core.ExtendedCore",),
    "ptt_extended on axi4lite": ("common.axi_lite.AxiLite",),
    "ppg_core": ("ppg_core.engine.Engine",),
    "ppg_core on wishbone": (
        "common.parallel_bridge.ParallelBridge",
        "common.parallel_target.ParallelTarget",
    ),
    "sequencer": ("ppg_core.dead_time.DeadTime",),
    "feedback": ("ppg_core.bias_loop.BiasLoop",),
    "ecg_digital": ("ecg_digital.controller.Controller",),
    "live": ("live.flash_boot.FlashBoot", "live.spi_words.SpiWords"),
    "sensors": (
        *("live.i2c_bytes.I2cBytes", "live.i2c_registers.I2cRegisters"),
        *("live.lis3dh.Lis3dhReader", "live.mcp3008.Mcp3008Reader"),
    ),
    "hub_host": ("live.framer.Framer",),
}
"""The components in ``hdl/`` that have no bench of their own, under a bench that has them inside.

A core ``on`` a parallel bus runs in ``tests/sim/benches/test_parallel_buses.py``.
"""
_COMMON = (
    *("register_port", "register_bridge", "entry_fifo", "burst_ram", "word_queue"),
    *("mailbox", "restart", "slow_value", "uart"),
)
# A bench lies in the folder that holds its block in `hdl/`.
_MODULES = {
    **{block: f"{core}.{block}" for core, blocks in BLOCKS.items() for block in blocks},
    **{block: f"common.{block}" for block in _COMMON},
    **{block: f"engine.{block}" for block in ("processor", "program_ram")},
    **{core: f"{core}.top" for core in BLOCKS},
    "ptt_extended": "ptt_processor.extended_top",
    "ecg_config": "ecg_digital.config",
}


def module_of(block: str) -> str:
    return f"auricle.sim.benches.{_MODULES.get(block, block)}"


def block_design(block: str) -> Design:
    design: Design = importlib.import_module(module_of(block)).design()
    return design


def list_tests(block: str, *, long: bool = True) -> tuple[str, ...]:
    """In the order in which they run. Without ``long``, less the bench's ``LONG_TESTS``."""
    names = vars(importlib.import_module(module_of(block)))
    left_out = () if long else names.get("LONG_TESTS", ())
    tests = (each for each in names.values() if isinstance(each, TestGenerator))
    return tuple(test.name for test in tests if test not in left_out)


def choose(
    names: Sequence[str], blocks: Sequence[str], tests: Sequence[str]
) -> dict[str, tuple[str, ...]]:
    """The blocks to run, each with those of ``tests`` that it has, or with none for all its own.

    A core among ``names`` stands for all its blocks, and among ``blocks`` for its top alone.
    """
    for name in (*names, *blocks):
        if name not in _MODULES:
            raise InputError(
                f"no core or block {name!r}; choose from {', '.join(BLOCKS)}, "
                "or a block that `auricle sim --list` shows"
            )
    wanted = [each for name in names or (() if blocks else BLOCKS) for each in _blocks_of(name)]
    chosen = dict.fromkeys((*wanted, *blocks), tuple[str, ...]())
    if not tests:
        return chosen
    chosen = {block: tuple(test for test in list_tests(block) if test in tests) for block in chosen}
    for test in tests:
        if not any(test in found for found in chosen.values()):
            raise InputError(f"no test {test!r} in these benches; --list shows their tests")
    return {block: found for block, found in chosen.items() if found}


def _blocks_of(name: str) -> tuple[str, ...]:
    return BLOCKS.get(name, (name,))
