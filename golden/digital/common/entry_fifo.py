"""A FIFO that drops what it has no room for."""

from collections import deque
from collections.abc import Sequence

from auricle.spec.registers import WORD_BITS


class EntryFifo:
    """``lost`` counts the entries dropped since the last one stored."""

    def __init__(self, *, words: int) -> None:
        self.entries: deque[Sequence[int]] = deque()
        self.lost = 0
        self._words = words

    def push(self, entry: Sequence[int], *, had_room: bool) -> None:
        """``had_room`` is whether there was any as the entry began."""
        if had_room:
            self.entries.append(entry)
            self.lost = 0
        else:
            self.lost = min(self.lost + 1, (1 << WORD_BITS) - 1)

    def peek(self) -> Sequence[int]:
        return self.entries[0] if self.entries else [0] * self._words
