"""The SPI register protocol, stated over whole frames."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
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


def transactions(
    frames: Iterable[Sequence[int]], bursts: Mapping[int, int] | None = None
) -> list[Transaction]:
    """Words pair off as address and data; a frame that ends mid-word begins the pairing anew.

    A read of an address in ``bursts`` takes that many data words; ``data_word`` is the first.
    """
    runs: list[list[tuple[int, int]]] = [[]]
    count = 0
    for bits in frames:
        words = whole_words(bits)
        runs[-1] += enumerate(words, count)
        count += len(words)
        if len(bits) % WORD_BITS:
            runs.append([])
    found = []
    for rest in map(iter, runs):
        for _, command in rest:
            wanted = (bursts or {}).get(command, 1)
            if len(data := list(islice(rest, wanted))) == wanted:
                number, word = data[0]
                found.append(Transaction(command % WRITE_FLAG, command >= WRITE_FLAG, word, number))
    return found


def replies(
    registers: RegisterMap, accesses: Iterable[Transaction], supplied: Mapping[str, int]
) -> dict[int, int]:
    """What each read returns after reset, by ``data_word``, while the core has ``supplied``."""
    stored = {r.address: r.maximum for r in registers if r.access is Access.STORED}
    held = {**registers.defaults(), **supplied}
    values = {registers[name].address: value for name, value in held.items()}
    words = {register.address: register.words for register in registers}
    answers = {}
    for access in accesses:
        if not access.write:
            for word in range(words.get(access.address, 1)):
                value = values.get(access.address, 0) >> word * WORD_BITS
                answers[access.data_word + word] = value % (1 << WORD_BITS)
        elif access.address in stored:
            values[access.address] = access.data & stored[access.address]
    return answers
