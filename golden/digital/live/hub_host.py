"""What a live board writes to its hub in each tick, and the frames that it sends."""

from binascii import crc_hqx
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from auricle.spec import hub, live
from auricle.spec.engine.image import FIRST_CRC
from auricle.spec.live import Kind
from auricle.spec.registers import WORD_BITS

Words = Sequence[int]
_START = (("sensors", live.SENSORS), ("tick_clocks", 0), ("run", 1))


class Tick(NamedTuple):
    """The fields of ``live.SAMPLES``, and the results that the hub gives once it has had them.

    A ``record`` has the words of the registers ``more``, ``verdict`` and ``record``.
    """

    samples: Mapping[str, int]
    raw_wanted: bool = False
    rate: int | None = None
    record: Mapping[str, Words] | None = None
    intervals: Words = ()


class Served(NamedTuple):
    """The registers that were written, the bytes that were sent, and the last rate among them."""

    writes: list[tuple[str, int]]
    sent: bytes
    rate: int


def frame(kind: Kind, counter: int, tick: int, words: Words) -> bytes:
    head = bytes((live.SYNC, kind, counter % (1 << live.COUNTER_BITS)))
    body = head + tick.to_bytes(live.TICK_BITS // 8) + b"".join(word.to_bytes(2) for word in words)
    return body + crc_hqx(body, FIRST_CRC).to_bytes(2)


def serve(ticks: Iterable[Tick]) -> Iterator[Served]:
    """A tick passes on one result. A rate goes first, then a record, and then an interval."""
    counter, number, was_raw, rate = count(), -1, False, 0
    records: list[Mapping[str, Words]] = []
    intervals: list[int] = []
    for tick in ticks:
        writes: list[tuple[str, int]] = []
        number += 1
        if number == 0 or (tick.raw_wanted and not was_raw):
            writes, number, rate, records, intervals = [*_START], 0, 0, [], []
        was_raw = tick.raw_wanted
        writes += _feed(tick.samples)
        records += [tick.record] if tick.record else []
        intervals += tick.intervals

        packed = live.SAMPLES.encode(**tick.samples)
        words = [packed >> WORD_BITS * n & 0xFFFF for n in range(live.SAMPLES.words)]
        payloads: dict[Kind, Words] = {}
        if tick.raw_wanted:
            payloads[Kind.SAMPLES] = words
        elif number % live.STATUS_TICKS == 0:
            payloads[Kind.STATUS] = words[: live.STATUS.words]
        if tick.rate is not None:
            rate, payloads[Kind.RATE] = tick.rate, [tick.rate]
            writes.append(("events", hub.EVENTS.encode(rate=1)))
        elif records:
            oldest = records.pop(0)
            payloads[Kind.MORE] = oldest["more"]
            payloads[Kind.RECORD] = [*oldest["verdict"], *oldest["record"]]
            writes.append(("events", hub.EVENTS.encode(record=1)))
        elif intervals:
            payloads[Kind.INTERVAL] = [intervals.pop(0)]
        frames = (frame(kind, next(counter), number, each) for kind, each in payloads.items())
        yield Served(writes, b"".join(frames), rate)


def _feed(samples: Mapping[str, int]) -> list[tuple[str, int]]:
    return [
        ("ecg", samples["ecg"]),
        *(("light_high", samples["ir_high"]), ("light", samples["ir_low"])),
        *(("light_high", samples["red_high"]), ("second_light", samples["red_low"])),
        *((axis, samples[axis] % (1 << WORD_BITS)) for axis in hub.AXES),
        ("tick", 0),
    ]
