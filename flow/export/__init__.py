"""Everything needed to use a core in another project."""

import os
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from auricle.firmware import hub_program
from auricle.flow.asic.design import has_supply_domains
from auricle.flow.dead_time import has_dead_time
from auricle.flow.export import c_driver, descriptions, tinytapeout, verilog_bench
from auricle.flow.export.choice import LICENCE, ORIGIN, Choice, choose
from auricle.flow.export.rendering import render
from auricle.flow.generated_files import write_generated
from auricle.flow.verilog import LINT_WAIVERS
from auricle.hdl.ppg_core import dead_time
from auricle.spec.hub import HubParams
from auricle.spec.ppg_core import pins as ppg_pins


def export(
    core: str,
    *,
    out: str | os.PathLike[str],
    build: str | None = None,
    name: str | None = None,
    bus: str = "spi",
    parameters: Mapping[str, int] | None = None,
    target: str = "fpga",
) -> list[Path]:
    """Write a core's Verilog and all that goes with it, as ``auricle export`` does.

    Without ``build``, it is the core's default: ``extended`` for the PTT processor.

    Each file has a suffix of its own. ``ecg_config`` has no registers, so it has no driver and no
    description of them. The target ``tinytapeout`` writes a project's folders instead.

    If that would replace a file of the user's, or one that they have edited, nothing is written.
    """
    if target == tinytapeout.TARGET:
        inner = tinytapeout.inner_name(core, name, bus)
        choice = choose(core, build, inner, bus, parameters, target)
        return write_generated(
            Path(out), f"{target}.project", tinytapeout.project(choice), mark=ORIGIN
        )
    choice = choose(core, build, name, bus, parameters, target)
    files: dict[str, str | bytes] = {".v": render("module.v", choice, waivers=LINT_WAIVERS)}
    if choice.bus:
        header, driver = c_driver.sources(choice)
        rdl = descriptions.system_rdl(choice.core, choice.bus)
        files |= {".h": header, ".rdl": f"// {LICENCE}\n// {choice.origin}\n{rdl}"}
    files[".core"] = render("fusesoc.core", choice, version=version("auricle-hdl"))
    if choice.bus:
        manual = descriptions.register_manual(choice.core)
        files |= {".md": render("manual.md", choice, manual=manual), ".c": driver}
    files |= {
        ".sdc": _constraints(choice),
        ".veo": render("instance.veo", choice),
        "_tb.sv": verilog_bench.source(choice),
    }
    if target == "asic" and has_supply_domains(choice.design):
        files[".upf"] = render("supplies.upf", choice)
    if isinstance(choice.params, HubParams) and choice.params.program_in_ram:
        files[".img"] = hub_program().image()
    named = {choice.name + suffix: text for suffix, text in files.items()}
    return write_generated(Path(out), f"{choice.name}.export", named, mark=ORIGIN)


def _constraints(choice: Choice) -> str:
    switches = sorted({pin for pair in ppg_pins.PARTED_BY_DEAD_TIME for pin in pair})
    return render(
        "constraints.sdc",
        choice,
        switches=switches if has_dead_time(choice.design.verilog) else [],
        delays=dead_time.INSTANCES,
        dead_time_ns=ppg_pins.LEAST_DEAD_TIME_NS,
    )
