"""What is too large to read."""

from pathlib import Path

from auricle.spec.errors import InputError

MAX_CHANNELS, MAX_DAYS, MAX_RATE_HZ = 512, 7, 10_000
MAX_UNPACKED_BYTES = 16 * 10**9
"""Of what must be gone through whole before a replay starts: text, and whatever is packed."""
MAX_WHOLE_BYTES = 200 * 10**6
"""Of what can only be read into memory at once."""
MAX_PACKING = 300
"""How many times its own size a file may unpack to, once that is over ``MAX_WHOLE_BYTES``."""
MAX_FILES = 20_000


def check_channels(path: Path, count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(
            f"{path} has {count} channels, and the limit is {MAX_CHANNELS}; "
            "save only those that are needed, with a column for each"
        )


def check_duration(place: object, seconds: float) -> None:
    if not seconds <= MAX_DAYS * 86_400:
        raise InputError(
            f"{place}: the recording lasts {seconds / 86_400:.4g} days, and the limit is "
            f"{MAX_DAYS}; check its rate and times, or split it"
        )


def check_size(path: Path, size: int, limit: int, mend: str) -> None:
    if size > limit:
        raise InputError(
            f"{path} holds {size / 1e6:.0f} MB, and the limit is {limit / 1e6:.0f} MB; {mend}"
        )


def check_unpacked(path: Path, size: int, packed_size: int) -> None:
    """That ``packed_size`` bytes of the file may become ``size`` bytes."""
    check_size(path, size, MAX_UNPACKED_BYTES, "split it")
    if size > max(MAX_WHOLE_BYTES, MAX_PACKING * packed_size):
        raise InputError(
            f"{path} unpacks to {size / max(packed_size, 1):.0f} times its size, and the limit is "
            f"{MAX_PACKING}; if it does hold a recording, save that without compression"
        )
