"""From Amaranth to the Verilog that is exported, simulated and synthesized."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from amaranth import ClockDomain, Const, Module, Value
from amaranth.back import rtlil
from amaranth.lib import wiring

from auricle.flow import dead_time
from auricle.flow.cache import cached, code_digest
from auricle.flow.tools import YOSYS_VERSION, cached_yosys
from auricle.hdl.common import scratch_ram
from auricle.hdl.ecg_digital.config import EcgConfig
from auricle.hdl.ecg_digital.top import EcgDigital
from auricle.hdl.hub.top import Hub
from auricle.hdl.monitor.top import Monitor
from auricle.hdl.ppg_core.dead_time import MODULE as DEAD_TIME
from auricle.hdl.ppg_core.top import PpgCore
from auricle.hdl.ptt_processor.top import PttProcessor
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, HUB, MONITOR, PPG_CORE, PTT_PROCESSOR, Core

LINT_WAIVERS = {
    "WIDTH": "Yosys leaves operands to Verilog's own rules of extension",
    "CASEOVERLAP": "An If with its Elifs is written as a casez, in which the first match wins",
    "UNSIGNED": "A block's limit is tied to 0 in some of its instances",
}

_TOPS = {
    PTT_PROCESSOR.name: PttProcessor,
    PPG_CORE.name: PpgCore,
    ECG_DIGITAL.name: EcgDigital,
    MONITOR.name: Monitor,
    HUB.name: Hub,
}
_EVENT_PINS = {*ptt.EVENT_PINS, *ppg.EVENT_PINS, *ecg.EVENT_PINS, *monitor.EVENT_PINS}
# This leaves no `always @*` blocks, which Icarus starts at X under its default language flag.
_SCRIPT = (
    "read_rtlil design.il; proc -norom; memory_collect; opt_clean; "
    # Amaranth gives every memory contents, which only a block RAM could take.
    f"setparam -set INIT 1'bx c:{scratch_ram.NAME}; write_verilog -noattr design.v"
)
# Yosys takes time for the square of a block's length, which is 20 s for the hub's program in one.
_LONG_INITIAL = re.compile(r"(?:^    \S+ ?\[\d+\] = \d+'h\w+;\n){256}(?!  end)", re.MULTILINE)


@dataclass(frozen=True)
class Design:
    """A module's Verilog, with its name and the names of its ports.

    ``ram_bits`` are those in the RAM modules of the Verilog for a chip.
    """

    name: str
    verilog: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    widths: Mapping[str, int] = field(default_factory=dict)
    ram_bits: int = 0

    @property
    def event_pins(self) -> tuple[str, ...]:
        """The outputs with which a whole core calls its host."""
        return tuple(pin for pin in self.outputs if pin in _EVENT_PINS)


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
    source, delays = re.subn(rf"(?<=cell \\){DEAD_TIME} ", f"{name}_dead_time ", source)

    folder = cached_yosys("verilog", _SCRIPT, {"design.il": source})
    widths = {port: len(value) for port, (value, _) in ports.items()}
    verilog = _LONG_INITIAL.sub(r"\g<0>  end\n  initial begin\n", (folder / "design.v").read_text())
    verilog += dead_time.named_for(name) if delays else ""
    return Design(name, verilog, tuple(inputs), tuple(outputs), widths)


def ptt_design(params: ptt.PttParams) -> Design:
    return design_as_set(PTT_PROCESSOR, params)


def ppg_design() -> Design:
    return core_design(PPG_CORE)


def monitor_design() -> Design:
    return core_design(MONITOR)


def core_design(core: Core[Any], build: str | None = None) -> Design:
    return design_as_set(core, core.params(build))


def design_as_set(core: Core[Any], params: Any, bus: str = "spi", name: str = "") -> Design:
    return _top(core.name, params, bus, name or core.name)


@cache
def _top(core: str, params: Any, bus: str, name: str) -> Design:
    """Kept in the cache too, since elaborating takes longer than a short replay."""

    def build(folder: Path) -> None:
        (folder / "design.json").write_text(
            json.dumps(asdict(_elaborated(core, params, bus, name)))
        )

    tools = [YOSYS_VERSION, *map(version, ("amaranth", "numpy", "scipy"))]
    sources = code_digest("spec", "firmware", "hdl", "flow")
    folder = cached("design", [*tools, sources, core, repr(params), bus, name], build)
    kept = json.loads((folder / "design.json").read_bytes())
    return Design(**kept | {side: tuple(kept[side]) for side in ("inputs", "outputs")})


def _elaborated(core: str, params: Any, bus: str, name: str) -> Design:
    return convert(name, EcgConfig() if core == ECG_CONFIG.name else _TOPS[core](params, bus=bus))
