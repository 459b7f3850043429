"""A serial NOR flash at a design's pins, with the two commands that a start needs."""

from typing import Any

from cocotb.triggers import FallingEdge, First, RisingEdge
from cocotb.utils import get_sim_time

_RELEASE, _READ = 0xAB, 0x03
_WAKING_US = 3


async def flash(dut: Any, offset: int, stored: bytes) -> None:
    """It is erased but for those bytes. It begins powered down, as the FPGA leaves it."""
    awake_us = float("inf")
    while True:
        await FallingEdge(dut.flash__cs_n)
        is_awake, bits = get_sim_time("us") >= awake_us, ""
        deselected = RisingEdge(dut.flash__cs_n)
        while await First(dut.flash__sck.value_change, deselected) is not deselected:
            if dut.flash__sck.value:
                bits += str(dut.flash__copi.value)
            elif is_awake and len(bits) >= 32 and int(bits[:8], 2) == _READ:
                passed, place = divmod(len(bits) - 32, 8)
                at = int(bits[8:32], 2) + passed - offset
                byte = stored[at] if 0 <= at < len(stored) else 0xFF
                dut.flash__cipo.value = byte >> 7 - place & 1
        dut.flash__cipo.value = 1
        if len(bits) >= 8 and int(bits[:8], 2) == _RELEASE:
            awake_us = get_sim_time("us") + _WAKING_US
