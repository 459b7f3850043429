"""The SPI register protocol, stated over whole frames."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from auricle.spec.registers import WORD_BITS, WRITE_FLAG, Access, RegisterMap


class Transaction(NamedTuple):
    """A completed access. ``data_word`` counts all whole words on the bus from 0."""

    address: int
    write: bool
    data: int
    data_word: int


def whole_words(bits: Sequence[int]) -> list[int]:
    """A frame's bits as words, most significant first, without any that are left over."""
    return [
        int("".join(map(str, bits[end - WORD_BITS : end])), 2)
        for end in range(WORD_BITS, len(bits) + 1, WORD_BITS)
    ]


def transactions(frames: Iterable[Sequence[int]]) -> list[Transaction]:
    """Words pair off as address and data; a frame that ends mid-word begins the pairing anew."""
    runs: list[list[tuple[int, int]]] = [[]]
    count = 0
    for bits in frames:
        words = whole_words(bits)
        runs[-1] += enumerate(words, count)
        count += len(words)
        if len(bits) % WORD_BITS:
            runs.append([])
    return [
        Transaction(command % WRITE_FLAG, command >= WRITE_FLAG, data, number)
        for run in runs
        for (_, command), (number, data) in zip(run[::2], run[1::2], strict=False)
    ]


def replies(
    registers: RegisterMap, accesses: Iterable[Transaction], supplied: Mapping[str, int]
) -> dict[int, int]:
    """What each read returns after reset, by ``data_word``, while the core has ``supplied``."""
    stored = {r.address: r.maximum for r in registers if r.access is Access.STORED}
    values = {registers[name].address: value for name, value in supplied.items()}
    answers = {}
    for access in accesses:
        if not access.write:
            answers[access.data_word] = values.get(access.address, 0)
        elif access.address in stored:
            values[access.address] = access.data & stored[access.address]
    return answers
