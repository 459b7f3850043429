"""What a board's configuration flash holds: the bitstream, and after it the hub's program."""

from auricle.spec.errors import DeviceError
from auricle.spec.live import PROGRAM_OFFSET

_ERASED = b"\xff"


def flash_file(bitstream: bytes, image: bytes) -> bytes:
    if len(bitstream) > PROGRAM_OFFSET:
        raise DeviceError(f"a bitstream of {len(bitstream):,} bytes leaves no room for the program")
    return bitstream.ljust(PROGRAM_OFFSET, _ERASED) + image
