"""The cores that exist, and their builds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from auricle.spec import ecg_digital as ecg
from auricle.spec import hub, monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.errors import InputError
from auricle.spec.parameters import values_of
from auricle.spec.ptt_processor import extended as ptt_extended
from auricle.spec.registers import RegisterMap

Params = TypeVar("Params")


@dataclass(frozen=True, kw_only=True)
class Core(Generic[Params]):
    """What tools need to know of a core. ``builds`` have their default parameters.

    ``default_build`` is the one that every command and function takes unless told otherwise.
    """

    name: str
    summary: str
    registers: RegisterMap
    builds: Mapping[str, Params]
    clock_hz: int
    default_build: str = "published"

    def as_built(self, build: str) -> "Core[Params]":
        """The same, with that build's registers."""
        return self.as_set(self.params(build))

    def as_set(self, params: Any) -> "Core[Params]":
        """The same, with the registers and the clock that follow from ``params``."""
        if params is None:
            return self
        return replace(self, registers=params.registers, clock_hz=params.clock_hz)

    def find_build(self, build: str | None) -> str:
        """That build's name, or the default's for None."""
        if build is not None and build not in self.builds:
            raise InputError(
                f"{self.name} has no build {build!r}; choose from {', '.join(self.builds)}"
            )
        return build or self.default_build

    def params(self, build: str | None = None, values: Mapping[str, int] | None = None) -> Params:
        """That build's, with ``values`` in place of the defaults."""
        build = self.find_build(build)
        defaults = self.builds[build]
        known = values_of(defaults)
        for name in values or ():
            if name not in known:
                mend = f"choose from {', '.join(known)}" if known else "it has none"
                for other, params in self.builds.items():
                    if name in values_of(params):
                        mend = f"{mend}, or give --build {other}, which has it"
                raise InputError(f"{self.name} ({build}) has no parameter {name!r}; {mend}")
        return type(defaults)(**values) if values else defaults


PTT_PROCESSOR = Core(
    name="ptt_processor",
    summary="Heart rate and the RJ and IJ intervals from ECG and BCG samples",
    registers=ptt.REGISTERS,
    clock_hz=ptt.CLOCK_HZ,
    builds={"published": ptt.PUBLISHED, "extended": ptt_extended.PARAMS},
    default_build="extended",
)

PPG_CORE = Core(
    name="ppg_core",
    summary="Red and infrared PPG from an integrating front end, which it biases itself",
    registers=ppg.REGISTERS,
    clock_hz=ppg.CLOCK_HZ,
    builds={"published": ppg.PUBLISHED},
)

ECG_DIGITAL = Core(
    name="ecg_digital",
    summary="Heartbeat times from the ECG ASIC, which it configures and calibrates",
    registers=ecg.REGISTERS,
    clock_hz=ecg.CLOCK_HZ,
    builds={"published": ecg.PUBLISHED},
)
MONITOR = Core(
    name="monitor",
    summary="The three cores on one time base, with a record of vitals for each window",
    registers=monitor.REGISTERS,
    clock_hz=monitor.CLOCK_HZ,
    builds={"published": monitor.PUBLISHED},
)
HUB = Core(
    name="hub",
    summary="Vitals from raw ECG, light and acceleration, with a heart rate that survives motion",
    registers=hub.REGISTERS,
    clock_hz=hub.CLOCK_HZ,
    builds={"published": hub.PUBLISHED},
)
ECG_CONFIG = Core(
    name="ecg_config",
    summary="The ECG ASIC's 77-bit configuration register",
    registers=RegisterMap(),
    clock_hz=ecg.CLOCK_HZ,
    builds={"published": None},
)
"""It has no SPI port, so it is a block of ``ecg_digital`` everywhere but in export."""

CORES: dict[str, Core[Any]] = {
    core.name: core for core in (PTT_PROCESSOR, PPG_CORE, ECG_DIGITAL, MONITOR, HUB)
}


def find_core(name: str, *others: Core[Any]) -> Core[Any]:
    known = CORES | {core.name: core for core in others}
    if name not in known:
        raise InputError(f"no core {name!r}; choose from {', '.join(known)}")
    return known[name]


def builds_of(names: Sequence[str], *others: Core[Any]) -> list[tuple[Core[Any], str]]:
    """Each build of these cores; with no names, of all of them and ``others``."""
    cores = [find_core(name, *others) for name in dict.fromkeys(names)] or [
        *CORES.values(),
        *others,
    ]
    return [(core, build) for core in cores for build in core.builds]
