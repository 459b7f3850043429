"""The header with which OpenSignals describes the columns of its text files."""

import json
import math
from collections.abc import Sequence
from typing import NamedTuple


class Header(NamedTuple):
    names: list[str]
    rate_hz: float


def opensignals_header(comments: Sequence[str], columns: int) -> Header | None:
    """None unless the comments hold such a header, and it fits that many columns at one rate."""
    if len(comments) < 2 or "opensignals" not in comments[0].casefold():
        return None
    try:
        devices = sorted(
            json.loads(comments[1].lstrip("# ")).values(), key=lambda each: each.get("position", 0)
        )
        names = [str(name) for device in devices for name in device["column"]]
        (rate_hz,) = {float(device["sampling rate"]) for device in devices}
    except (ValueError, TypeError, KeyError, AttributeError):
        return None
    return Header(names, rate_hz) if len(names) == columns and 0 < rate_hz < math.inf else None
