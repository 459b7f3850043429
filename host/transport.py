"""What a driver needs of the wires between it and a core."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError

PATIENCE_S = 0.02
SETTLE_CLOCKS = 8
"""In which a core answers a row by lowering its pin."""


def never_asked(pin: str) -> DeviceError:
    return DeviceError(f"the {pin} pin stays low; check the core's clock, and that it is started")


class Reply(NamedTuple):
    """What came back from an exchange.

    ``words`` has the shape of what was sent. ``pulses`` gives, for each event pin, the number of
    the burst that had last ended at each rising edge, or -1 if none had.
    """

    words: Ints
    pulses: Mapping[str, Ints]


class Transport(Protocol):
    """An SPI controller with a sample timer and edge capture on the core's event pins."""

    def exchange(self, bursts: Ints, period_s: float = 0.0) -> Reply:
        """Send each row of 16-bit words, a row every ``period_s`` or else as soon as possible.

        Returns ``period_s`` after the last row has ended, so that its effects are in the reply.
        """

    def on_demand(self, bursts: Ints, pin: str) -> Ints:
        """Send each row once the event pin is high, and return the words that came back.

        Raises :class:`DeviceError` if the pin stays low for ``PATIENCE_S``.
        """

    def resynchronise(self) -> None:
        """Send a frame shorter than a word, which drops any transaction under way."""
