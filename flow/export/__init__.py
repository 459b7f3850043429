"""Everything needed to use a core in another project."""

import os
from importlib.metadata import version
from pathlib import Path

from auricle.flow.export import descriptions
from auricle.flow.output_files import write_files
from auricle.flow.verilog import core_design
from auricle.spec.cores import ECG_CONFIG, find_core


def export(core: str, *, out: str | os.PathLike[str], build: str = "published") -> list[Path]:
    """Write ``CORE.v``, ``.h``, ``.rdl``, ``.core`` and ``.md``, as ``auricle export`` does.

    ``ecg_config`` has no registers, and so only the Verilog and the FuseSoC file.
    """
    found = find_core(core, ECG_CONFIG)
    built = found.as_built(build)
    files = {
        "v": core_design(found, build).verilog,
        "h": descriptions.c_header(built),
        "rdl": descriptions.system_rdl(built),
        "core": descriptions.fusesoc_core(found, build, version("auricle-hdl")),
        "md": f"# Registers of `{core}`\n\n{descriptions.register_manual(built)}",
    }
    wanted = ("v", "core") if found is ECG_CONFIG else files
    return write_files(Path(out), {f"{core}.{suffix}": files[suffix] for suffix in wanted})
