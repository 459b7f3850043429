"""What is to be exported: a core, with its build, parameters, bus, name and target."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

from auricle.flow.asic.design import for_asic
from auricle.flow.verilog import Design, design_as_set
from auricle.spec.buses import Bus, find_bus
from auricle.spec.cores import ECG_CONFIG, Core, find_core
from auricle.spec.errors import InputError
from auricle.spec.parameters import values_of

LICENCE = "SPDX-License-Identifier: BSD-2-Clause"
TARGETS = ("fpga", "asic", "tinytapeout")
ORIGIN = rb"Auricle \S+: auricle export "
"""The pattern with which :attr:`Choice.origin` begins."""
_LONGEST_NAME = 40


@dataclass(frozen=True, kw_only=True)
class Choice:
    """``core`` has the chosen name, and the registers and clock of ``params``.

    ``kind`` is the core's own name. ``bus`` is None if it has no registers.
    """

    kind: str
    build: str
    core: Core[Any]
    params: Any
    bus: Bus | None
    target: str
    design: Design

    @property
    def name(self) -> str:
        return self.core.name

    @property
    def origin(self) -> str:
        """How to make it again."""
        options = [f"--build {self.build}", f"--name {self.name}"]
        options += [f"--bus {self.bus.name}"] if self.bus else []
        options += [f"--target {self.target}"] if self.target != "fpga" else []
        options += [f"--set {name}={value}" for name, value in values_of(self.params).items()]
        return f"Auricle {version('auricle-hdl')}: auricle export {self.kind} {' '.join(options)}"


def choose(
    kind: str,
    build: str | None,
    name: str | None,
    bus: str,
    values: Mapping[str, int] | None,
    target: str = "fpga",
) -> Choice:
    core, port = find_core(kind, ECG_CONFIG), find_bus(bus)
    params = core.params(build, values)
    if target not in TARGETS:
        raise InputError(f"no target {target!r}; choose from {', '.join(TARGETS)}")
    name = kind if name is None else name
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"{name!r} cannot name a module and C functions; give a letter, then up to "
            f"{_LONGEST_NAME - 1} letters, digits and underscores"
        )
    if core is ECG_CONFIG and port.parallel:
        raise InputError(f"{kind} has no registers for a bus to reach; leave out --bus")
    design = design_as_set(core, params, bus, name)
    # Yosys escapes any keyword of Verilog or SystemVerilog.
    if f"module {name}(" not in design.verilog:
        raise InputError(f"{name!r} is a keyword of Verilog; give another name")
    if name in design.widths:
        raise InputError(f"{name!r} is one of the core's ports; give another name")
    return Choice(
        kind=kind,
        build=core.find_build(build),
        core=replace(core.as_set(params), name=name),
        params=params,
        bus=None if core is ECG_CONFIG else port,
        target=target,
        design=design if target == "fpga" else for_asic(design),
    )
