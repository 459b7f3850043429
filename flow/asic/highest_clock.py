"""The highest rate of one of a netlist's clocks, from OpenSTA."""

import re
from pathlib import Path

from auricle.flow.asic.netlist import Netlist
from auricle.flow.cache import cached
from auricle.flow.tools import call, require
from auricle.spec.errors import ToolError

# A path may have half a period, or borrow time at a latch, so one slack does not give the period.
_SEARCH = """
proc holds {period_ns} {
  create_clock -name clock -period $period_ns [get_ports $::port]
  set_propagated_clock clock
  set ends [find_timing_paths -path_delay max -group_count 1]
  foreach end $ends { if {[$end slack] < 0} { return 0 } }
  return [llength $ends]
}
set failing_ns 0.01
set holding_ns 1e11
if {[holds $holding_ns] && ![holds $failing_ns]} {
  while {$holding_ns > 1.002 * $failing_ns} {
    set period_ns [expr {sqrt($failing_ns * $holding_ns)}]
    if {[holds $period_ns]} { set holding_ns $period_ns } else { set failing_ns $period_ns }
  }
  holds $failing_ns
  report_checks -path_delay max -fields {input_pins slew capacitance} -format full_clock_expanded
  puts "period_ns $holding_ns"
}
"""


def highest_clock_hz(netlist: Netlist, port: str) -> float:
    """That meets every setup and clock-gating check between the registers on that clock.

    The clock is timed through its gates and buffers. Wires have no capacitance.
    """
    program = require("sta", "install OpenSTA (Debian: apt install opensta)")
    reading = f"read_liberty cells.lib\nread_verilog cells.v\nlink_design {netlist.name}\n"
    files = {
        "cells.lib": re.sub(r"default_wire_load\b.*", "", netlist.library.text_with(netlist.kinds)),
        "cells.v": netlist.verilog,
        "search.tcl": f"{reading}set port {port}{_SEARCH}",
    }

    def build(folder: Path) -> None:
        for file, text in files.items():
            (folder / file).write_text(text)
        call("sta", [program, "-no_init", "-no_splash", "-exit", "search.tcl"], folder)
        _period_ns(folder)
        (folder / "cells.v").unlink()

    return 1e9 / _period_ns(cached("timing", files.values(), build))


def _period_ns(folder: Path) -> float:
    """OpenSTA goes on after an error, and takes a cell that it lacks for an empty one."""
    log = folder / "sta.log"
    found = re.search(r"(?m)^period_ns (\S+)", text := log.read_text())
    if not found or re.search("Error|module .* not found", text):
        raise ToolError(f"OpenSTA could not time the netlist; see {log} for the reason")
    return float(found[1])
