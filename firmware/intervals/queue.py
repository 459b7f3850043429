"""The host's queue of intervals. Those that find it full become a wait, so no time is lost."""

from auricle.firmware import ports
from auricle.firmware.language import State
from auricle.spec.hub import beats as spec
from auricle.spec.hub.beats import Kind

_LONGEST_OWED = 1 << 22


class Queued(State):
    """The mark, from the window's start, that the words so far add up to."""

    mark = 0


def queue_interval(mark: int, length: int, kind: int) -> None:
    queue_wait(mark - length)
    if ports.ROOM.read() and Queued.mark == mark - length:
        ports.INTERVAL.write((kind << spec.LENGTH_BITS) + length)
        Queued.mark = mark


def queue_wait(until: int) -> None:
    while Queued.mark < until and ports.ROOM.read():
        length = min(until - Queued.mark, spec.LONGEST)
        ports.INTERVAL.write((Kind.WAIT << spec.LENGTH_BITS) + length)
        Queued.mark += length


def end_queue(marks: int) -> None:
    """As a window of that length ends."""
    while marks - Queued.mark > spec.LONGEST_UNTOLD and ports.ROOM.read():
        queue_wait(Queued.mark + spec.LONGEST)
    Queued.mark = max(Queued.mark - marks, -_LONGEST_OWED)
