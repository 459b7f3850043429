"""The ASIC's configuration register, and the load that the controller gives it."""

from auricle.spec.ecg_digital import config as ecg_config

Cycle = dict[str, int]
"""The pins ``shift``, ``latch``, ``capture`` and ``sdi`` during one clock."""

IDLE = {"shift": 0, "latch": 0, "capture": 0, "sdi": 0}


class Chain:
    """A list of bits, with the next one out first. A faulty one may have any ``length``."""

    def __init__(self, length: int = ecg_config.BITS) -> None:
        self.latched = self._bits = bits(ecg_config.pack(ecg_config.DEFAULTS), length)

    @property
    def sdo(self) -> int:
        return self._bits[0]

    def clock(self, pins: Cycle) -> None:
        before = self._bits
        if pins["capture"]:
            self._bits = self.latched
        elif pins["shift"]:
            self._bits = [*before[1:], pins["sdi"]]
        if pins["latch"]:
            self.latched = before


def bits(word: int, length: int = ecg_config.BITS) -> list[int]:
    return [word >> place & 1 for place in reversed(range(length))]


def load(word: int, *, latch: bool = True) -> list[Cycle]:
    """The pins through a load: the complement, the word, a latch, a capture, the word again."""
    write = [IDLE | {"shift": 1, "sdi": bit} for bit in bits(word)]
    probe = [cycle | {"sdi": 1 - cycle["sdi"]} for cycle in write]
    return [*probe, *write, IDLE | {"latch": latch}, IDLE | {"capture": 1}, *write]
