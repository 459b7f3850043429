"""What the compiler makes."""

from collections.abc import Mapping
from typing import NamedTuple

from auricle.spec.engine import MOST_CODE, MOST_WORDS, SINGLE_WORDS
from auricle.spec.engine.image import image_of


class Note(NamedTuple):
    """What the emulator needs to know of an instruction, and the engine does not.

    ``length`` is that of the array or table that it reads or writes. ``base`` is that table's
    address or, if the array is an argument, the word that holds its address.
    """

    function: str
    line: str
    wraps: bool = False
    length: int | None = None
    base: int | None = None


class Program(NamedTuple):
    """Its ``code`` with its tables, and the ``words`` of RAM that it uses.

    ``singles`` of those are in no array. ``arrays`` has each array's length, by its address.
    """

    code: tuple[int, ...]
    words: int
    singles: int
    notes: Mapping[int, Note]
    arrays: Mapping[int, int]

    def fullness(self) -> str:
        return (
            f"{len(self.code):,} of {MOST_CODE:,} words of program, {self.words:,} of "
            f"{MOST_WORDS:,} words of RAM, and {self.singles:,} of {SINGLE_WORDS:,} variables"
        )

    def image(self) -> bytes:
        """For an engine whose program lies in RAM."""
        return image_of(self.code)
