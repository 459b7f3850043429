"""The cores that exist, and their builds."""

from collections.abc import Mapping
from dataclasses import dataclass

from auricle.spec import ptt
from auricle.spec.errors import InputError
from auricle.spec.registers import RegisterMap


@dataclass(frozen=True, kw_only=True)
class Core:
    """What tools need to know of a core."""

    name: str
    summary: str
    registers: RegisterMap
    builds: Mapping[str, ptt.PttParams]

    def params(self, build: str) -> ptt.PttParams:
        if build not in self.builds:
            raise InputError(
                f"{self.name} has no build {build!r}; choose from {', '.join(self.builds)}"
            )
        return self.builds[build]


PTT_PROCESSOR = Core(
    name="ptt_processor",
    summary="Heart rate and the RJ and IJ intervals from ECG and BCG samples",
    registers=ptt.REGISTERS,
    builds={"published": ptt.PUBLISHED},
)

CORES = {core.name: core for core in (PTT_PROCESSOR,)}


def find_core(name: str) -> Core:
    if name not in CORES:
        raise InputError(f"no core {name!r}; choose from {', '.join(CORES)}")
    return CORES[name]
