"""Finding a live board's frames among bytes, some of which may be lost or stray."""

import binascii
import struct
from typing import NamedTuple

from auricle.spec import live
from auricle.spec.engine.image import FIRST_CRC
from auricle.spec.live import Kind

_WORDS = {int(kind): struct.Struct(f">{each.words}H") for kind, each in live.PAYLOADS.items()}
_HEAD_BYTES, _CRC_BYTES = 2 * live.HEAD_WORDS, 2


class Frame(NamedTuple):
    kind: Kind
    counter: int
    tick: int
    words: tuple[int, ...]


class FrameFinder:
    """``skipped`` counts the bytes that were part of no sound frame."""

    def __init__(self) -> None:
        self._waiting = b""
        self.skipped = 0

    def feed(self, data: bytes) -> list[Frame]:
        data, at, frames = self._waiting + data, 0, []
        while len(data) - at >= _HEAD_BYTES:
            words = _WORDS.get(data[at + 1]) if data[at] == live.SYNC else None
            end = at + _HEAD_BYTES + (words.size if words else 0) + _CRC_BYTES
            if words and end > len(data):
                break
            if words and not binascii.crc_hqx(data[at:end], FIRST_CRC):
                tick = int.from_bytes(data[at + 3 : at + _HEAD_BYTES])
                payload = words.unpack_from(data, at + _HEAD_BYTES)
                frames.append(Frame(Kind(data[at + 1]), data[at + 2], tick, payload))
                at = end
            else:
                at += 1
                self.skipped += 1
        self._waiting = data[at:]
        return frames


def command(which: live.Command) -> bytes:
    return bytes([live.SYNC, which])
