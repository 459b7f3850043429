"""From Amaranth to the Verilog that is exported, simulated and synthesized."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from amaranth import ClockDomain, Const, Module, Value
from amaranth.back import rtlil
from amaranth.lib import wiring

from auricle.flow.cache import cached
from auricle.flow.tools import YOSYS_VERSION, yosys
from auricle.hdl.ppg_core.top import PpgCore
from auricle.hdl.ptt_processor.top import PttProcessor
from auricle.spec import ppg, ptt
from auricle.spec.cores import PPG_CORE, PTT_PROCESSOR, find_core

# This leaves no `always @*` blocks, which Icarus starts at X under its default language flag.
_SCRIPT = (
    "read_rtlil design.il; proc -norom; memory_collect; opt_clean; write_verilog -noattr design.v"
)


@dataclass(frozen=True)
class Design:
    """A module's Verilog, with its name and the names of its ports."""

    name: str
    verilog: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]

    @property
    def event_pins(self) -> tuple[str, ...]:
        """The outputs with which a whole core calls its host."""
        return tuple(pin for pin in self.outputs if pin in (*ptt.EVENT_PINS, *ppg.EVENT_PINS))

    @property
    def has_front_end(self) -> bool:
        """Whether a whole core has the PPG front end's pins."""
        return "sar_comparator" in self.inputs


def convert(name: str, component: wiring.Component, domains: Sequence[str] = ()) -> Design:
    """Convert ``component`` to a module called ``name``.

    Each of ``domains``, which the component uses but does not define, gets a clock port and an
    asynchronous reset port: ``clk`` and ``rst`` for ``sync``, else ``NAME_clk`` and ``NAME_rst``.
    """
    top = component
    inputs: dict[str, Value] = {}
    outputs: dict[str, Value] = {}
    if domains:
        top = Module()
        top.submodules.block = component
        for domain in (ClockDomain(each, async_reset=True) for each in domains):
            top.domains += domain
            inputs |= {domain.clk.name: domain.clk, domain.rst.name: domain.rst}
    for path, member, value in component.signature.flatten(component):
        if isinstance(value, Const):
            continue  # The constant `ready` of a stream that never stalls.
        (inputs if member.flow == wiring.In else outputs)["__".join(path)] = Value.cast(value)

    ports = {port: (value, None) for port, value in (inputs | outputs).items()}
    source = rtlil.convert(top, name=name, ports=ports, emit_src=False)
    # Dotted module names would need escaping in every tool that reads the Verilog.
    source = re.sub(rf"(?<=\\){name}(\.\w+)+", lambda found: found[0].replace(".", "_"), source)

    def build(folder: Path) -> None:
        (folder / "design.il").write_text(source)
        yosys(_SCRIPT, folder)

    folder = cached("verilog", [YOSYS_VERSION, _SCRIPT, source], build)
    return Design(name, (folder / "design.v").read_text(), tuple(inputs), tuple(outputs))


def ptt_design(params: ptt.PttParams) -> Design:
    return convert(PTT_PROCESSOR.name, PttProcessor(params))


def ppg_design() -> Design:
    return convert(PPG_CORE.name, PpgCore())


def core_design(name: str, build: str) -> Design:
    params = find_core(name).params(build)
    return ppg_design() if name == PPG_CORE.name else ptt_design(params)
