"""The delay that parts two switches where no clock edge can."""

from importlib.resources import files

from amaranth import Instance
from amaranth.build import Platform
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

MODULE = "auricle_dead_time"
VERILOG = (files(__package__) / "dead_time.v").read_text()
"""It is written by hand, since Amaranth cannot tell synthesis to keep a module."""
INSTANCES = ("late_clock", "late_reset")
"""What the sequencer calls its two, by which the constraints and the bitstreams find them."""


class DeadTime(wiring.Component):
    """An instance of ``MODULE``. A platform is given its Verilog, and nothing builds without it."""

    def __init__(self) -> None:
        super().__init__({"i": In(1), "o": Out(1)})

    def elaborate(self, platform: Platform | None) -> Instance:
        if platform is not None:
            platform.add_file(f"{MODULE}.v", VERILOG)
        delay = Instance(MODULE, i_i=self.i, o_o=self.o)
        # Only Amaranth's simulator reads an instance's statements.
        delay.add_statements("comb", self.o.eq(self.i))
        return delay
