"""The cores that exist, and their builds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from auricle.spec import ppg, ptt
from auricle.spec.errors import InputError
from auricle.spec.registers import RegisterMap

Params = TypeVar("Params")


@dataclass(frozen=True, kw_only=True)
class Core(Generic[Params]):
    """What tools need to know of a core."""

    name: str
    summary: str
    registers: RegisterMap
    builds: Mapping[str, Params]

    def params(self, build: str) -> Params:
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

PPG_CORE = Core(
    name="ppg_core",
    summary="Red and infrared PPG from an integrating front end, which it biases itself",
    registers=ppg.REGISTERS,
    builds={"published": None},
)

CORES: dict[str, Core[Any]] = {core.name: core for core in (PTT_PROCESSOR, PPG_CORE)}


def find_core(name: str) -> Core[Any]:
    if name not in CORES:
        raise InputError(f"no core {name!r}; choose from {', '.join(CORES)}")
    return CORES[name]
