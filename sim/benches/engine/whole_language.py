"""A program that uses all that firmware may, and what Python itself makes of it."""

from collections.abc import Iterator, Sequence

import numpy as np

from auricle.firmware.common.arithmetic import over
from auricle.firmware.common.ranks import median
from auricle.firmware.language import Array, Input, Output, State, Table, wrapping
from auricle.spec.engine import BITS

IN, OUT = Input(10), Output(5)
_KEPT, _RESULTS = 5, 24
_SQUARES, _SIGNED = Table(n * n for n in range(256)), Table((-70_000, -4_465, -9_999, -50_000))


class Kept(State):
    turn = 0
    calls = 0
    large = 2_000_001
    negative = -70_001
    values = Array(_KEPT)
    results = Array(_RESULTS)


def main() -> None:
    while True:
        work(IN.read(), IN.read())
        for at in range(_RESULTS):
            OUT.write(Kept.results[at], at=at)


def work(a: int, b: int) -> None:
    Kept.values[Kept.turn] = a & 0xFFFFF
    Kept.turn = (Kept.turn + 1) % _KEPT
    small, other = a >> 12, b >> 12
    Kept.results[0] = a + b
    Kept.results[1] = wrapping((a - Kept.large >> 3) - (b << 1 & Kept.negative))
    Kept.results[2] = wrapping(a * (b >> 8))
    Kept.results[3] = over(abs(a) >> 2, (b & 0xFFF) + 4000, shift=5)
    Kept.results[4] = median(Kept.values, _KEPT)
    Kept.results[5] = a * (b >> 8) >> 15
    Kept.results[6] = wrapping((a * -30_001 >> 17) + (b << 16) + (b >> 19))
    Kept.results[7] = _compare(a >> 2, b >> 2)
    Kept.results[8] = min(a, b) - max(small, 0) + max(5, other + 1) + min(other * 3, _count())
    Kept.results[9] = (a >> 2) // (other or 7) + (a >> 2) % 1001 + b // 16 + b % 8
    Kept.results[10] = (a | b) + ~small - -other
    Kept.results[11] = _SQUARES[a & 255] + _SIGNED[b % 4] + _SQUARES[3]
    Kept.results[12] = (a < b) + 2 * (not small) + 4 * (-9 <= small < other) + 8 * bool(a & 1)
    Kept.results[13] = small if other < 3 else (small and other)
    Kept.results[14] = _mix(Kept.calls, _count(), _mix(small, other))
    Kept.results[15] = Kept.calls - _count() + (Kept.calls > _count() - 1)
    Kept.results[16 + _count() % 2] += _count()
    Kept.results[18] = wrapping(Kept.results[18] + a)
    Kept.results[19] = _loops(small & 7, other & 7)
    Kept.results[20], Kept.results[21] = Kept.results[21], small
    Kept.results[22] = Kept.results[23] = _shuffle(Kept.values, Kept.turn)
    Kept.calls += _count() & 1


def _count() -> int:
    Kept.calls += 1
    return Kept.calls


def _mix(first: int, second: int, third: int = 11) -> int:
    return first - 2 * second + 3 * third


def _compare(a: int, b: int) -> int:
    found = 0
    for at in range(1, 9):
        if at == 3 or (a < b and at != 5):
            continue
        if not (a >= b + at or a <= -b) and at > 6:
            break
        found += at
    return found


def _loops(first: int, stop: int) -> int:
    total, last = 0, -1
    for last in range(first, stop):
        stop -= 1
        total += last
    for at in reversed(range(first, 9)):
        total = total * 2 + at
    for at in range(20, stop, -3):
        total -= at
    while first:
        first -= 1
        if first == 2:
            continue
        total += 100
    return total + 1000 * last


def _shuffle(values: Array, at: int) -> int:
    values[(at + 2) % _KEPT] += values[at] & 3
    values[_KEPT - 1 - at] -= 1
    return values[values[at] & 3] - Kept.values[at + 1 >> 1]


def pairs(rng: np.random.Generator, more: int) -> list[list[int]]:
    most = 1 << BITS - 2
    return [
        [0, 0],
        [-1, 1],
        [9, 4],
        [most - 1, -most],
        *rng.integers(-most, most, (more, 2)).tolist(),
    ]


def by_python(inputs: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """The results for each pair. It leaves the state as it was, for the compiler to read."""
    try:
        for a, b in inputs:
            work(a, b)
            yield list(Kept.results)
    finally:
        Kept.turn = Kept.calls = 0
        Kept.values[:], Kept.results[:] = Array(_KEPT), Array(_RESULTS)
