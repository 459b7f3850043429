"""The live board's top as Verilog, which the bitstream and the simulation share."""

from functools import cache

from auricle.flow.verilog import Design, convert
from auricle.hdl.live.top import LiveHub


@cache
def live_design(*, from_flash: bool = False, name: str = "live_hub") -> Design:
    return convert(name, LiveHub(from_flash=from_flash), ["sync"])
