"""The PPG core's delay, in the text of a design."""

import re

from auricle.hdl.ppg_core import dead_time

_DEFINITION = re.compile(
    r"`ifndef (\w+_OWN_DEAD_TIME)\n.*?module (\w+) .*?`endif  // \1\n", flags=re.DOTALL
)


def named_for(core: str) -> str:
    """The chain of inverters, with the core's name on its modules and macros."""
    return re.sub(
        "(auricle_)|AURICLE_", lambda p: f"{core if p[1] else core.upper()}_", dead_time.VERILOG
    )


def has_dead_time(verilog: str) -> bool:
    return bool(_DEFINITION.search(verilog))


def without_delay(verilog: str) -> str:
    """With a wire in its place, for our own tools that know nothing of time. Never for hardware."""
    return _DEFINITION.sub(r"module \2(input i, output o); assign o = i; endmodule\n", verilog)
