"""A program as it is stored in a file or a flash, and loaded into the engine's RAM.

An image is a series of 16-bit words, each with its high byte first: ``MARK``, the program's last
address, its words from that address down to 0, and a CRC of all those.
"""

import struct
from binascii import crc_hqx
from collections.abc import Sequence

from auricle.spec.engine import MOST_CODE
from auricle.spec.errors import InputError

FORMAT = 1
"""It stands for the instruction set and the ports too."""
MARK = 0xAE00 | FORMAT
CRC_POLYNOMIAL, FIRST_CRC = 0x1021, 0xFFFF
STATES = ("empty", "loading", "ready", "bad")
"""Of the loader."""


def image_of(code: Sequence[int]) -> bytes:
    body = struct.pack(f">{len(code) + 2}H", MARK, len(code) - 1, *reversed(code))
    return body + crc_hqx(body, FIRST_CRC).to_bytes(2)


def words_of(image: bytes) -> list[int]:
    return list(struct.unpack_from(f">{len(image) // 2}H", image))


def is_image(stored: bytes) -> bool:
    """Of any format, by its first byte."""
    return len(stored) >= 4 and stored[0] == MARK >> 8


def check_image(image: bytes, name: str) -> bytes:
    """Refuses what the loader would."""
    mend = "make one with `auricle firmware`"
    if not is_image(image):
        raise InputError(f"{name} is no image of a program; {mend}")
    if image[1] != FORMAT:
        raise InputError(f"{name} has format {image[1]}, and this engine runs {FORMAT}; {mend}")
    words = int.from_bytes(image[2:4]) + 1
    if words > MOST_CODE or len(image) != 2 * (words + 3) or crc_hqx(image, FIRST_CRC):
        raise InputError(f"{name} is cut short or damaged; {mend}")
    return image
