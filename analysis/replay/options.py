"""How a recording is to be replayed, and which core then takes it."""

import logging
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from auricle.recordings.recording import Channel
from auricle.recordings.roles import OPTICAL
from auricle.spec.cores import HUB, MONITOR, PTT_PROCESSOR
from auricle.spec.errors import InputError

CORES = (HUB.name, MONITOR.name, PTT_PROCESSOR.name)
ENGINES = ("rtl", "golden")
DETECTORS = ("ptt", "asic")


@dataclass(frozen=True, kw_only=True)
class Options:
    """It refuses any that are unknown, or that contradict each other."""

    core: str | None = None
    build: str = "extended"
    detector: str = "ptt"
    engine: str = "rtl"
    port: str | None = None

    def __post_init__(self) -> None:
        is_extended = PTT_PROCESSOR.params(self.build).extended
        for kind, name, known in (
            ("engine", self.engine, ENGINES),
            ("detector", self.detector, DETECTORS),
            ("core", self.core or HUB.name, CORES),
        ):
            if name not in known:
                raise InputError(f"no {kind} {name!r}; choose from {', '.join(known)}")
        if self.core == HUB.name and (not is_extended or self.detector != "ptt" or self.port):
            raise InputError(
                "the hub has one build and detector; leave out --build, --detector and --port"
            )
        if self.core == MONITOR.name and (not is_extended or self.port):
            raise InputError(
                "the monitor has one build, and no board; leave out --build and --port"
            )
        if self.port and (self.engine, self.detector) != ("rtl", "ptt"):
            raise InputError("--port runs the PTT processor; give no --engine or --detector")

    @property
    def is_for_hub(self) -> bool:
        """It is the default, unless an option is one that only another core has."""
        is_plain = PTT_PROCESSOR.params(self.build).extended and self.detector == "ptt"
        return self.core == HUB.name or (is_plain and not (self.core or self.port))

    @property
    def is_alone(self) -> bool:
        """Whether it is the PTT processor with no other core."""
        return bool(self.port) or self.core == PTT_PROCESSOR.name

    @property
    def needs_ecg(self) -> bool:
        return self.is_alone or self.detector == "asic"

    def core_for(self, roles: Collection[str]) -> str:
        """The monitor joins the ECG ASIC to a PPG."""
        if self.is_for_hub:
            return HUB.name
        has_light = any(role in OPTICAL for role in roles)
        is_joined = has_light and PTT_PROCESSOR.params(self.build).extended
        return self.core or (MONITOR if is_joined else PTT_PROCESSOR).name

    def usable(self, signals: Mapping[str, Channel], source: str) -> dict[str, Channel]:
        """Those that the chosen hardware takes."""
        if "ecg" not in signals and self.needs_ecg:
            option = "--port" if self.port else "--core ptt_processor"
            cause = f"{option if self.is_alone else '--detector asic'} needs an ECG"
            raise InputError(f"{cause}, and {source} has none; give --ecg")
        kept = {
            role: each for role, each in signals.items() if not (self.is_alone and role in OPTICAL)
        }
        if len(kept) < len(signals):
            logging.getLogger("auricle").info(
                "The PTT processor takes no light; the PPG is unused."
            )
        return kept
