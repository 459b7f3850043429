"""One signal of a recording."""

from dataclasses import dataclass

from auricle.recordings.samples import Samples
from auricle.spec.errors import InputError


@dataclass(frozen=True)
class Channel:
    """Evenly spaced samples in any unit. NaN marks a missing one.

    ``sensor`` is its kind, if the file gives that apart from its name. In a part of a recording,
    the first sample may come ``early_s`` before the part's start.
    """

    name: str
    rate_hz: float
    samples: Samples
    unit: str = ""
    sensor: str = ""
    early_s: float = 0.0

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz - self.early_s

    @property
    def last_s(self) -> float:
        return (len(self.samples) - 1) / self.rate_hz - self.early_s

    def __post_init__(self) -> None:
        if not len(self.samples):
            raise InputError(f"channel {self.name!r} holds no samples; give a longer recording")
