"""What a recording holds, and what a replay would make of it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from auricle.analysis.signals import roles
from auricle.recordings.axes import find_axes
from auricle.recordings.errors import UnknownRateError
from auricle.recordings.readers import Data, read_recording
from auricle.spec.errors import InputError, printable

FORMAT = 1
_ANY_RATE_HZ = 1000


@contextmanager
def _no_notices() -> Iterator[None]:
    logging.getLogger("auricle").disabled = True
    try:
        yield
    finally:
        logging.getLogger("auricle").disabled = False


def info(path: Data, *, fs: float | None = None) -> dict[str, Any]:
    """The object that ``auricle info --json`` prints. ``questions`` are what a run would ask."""
    questions = []
    try:
        recording = read_recording(path, fs)
    except UnknownRateError as error:
        questions.append(str(error))
        with _no_notices():
            recording = read_recording(path, _ANY_RATE_HZ)
    timed, given = not questions, {}
    try:
        given = roles(recording, {})
    except InputError as error:
        questions.append(str(error))
    for role in ("abp", *(() if given else ("ecg", "bcg", "red", "ir", "ppg"))):
        with suppress(InputError), _no_notices():
            given |= recording.assign({role: None})
    given |= find_axes(recording)
    channels = [
        {
            "index": index,
            "name": channel.name,
            "rate_hz": channel.rate_hz if timed else None,
            "samples": len(channel.samples),
            "duration_s": channel.duration_s if timed else None,
            "unit": channel.unit or None,
            "role": next((role for role, each in given.items() if each is channel), None),
        }
        for index, channel in enumerate(recording.channels)
    ]
    return {
        "format": FORMAT,
        "source": printable(recording.name),
        "start_s": recording.start_s if timed else None,
        "channels": channels,
        "questions": questions,
    }
