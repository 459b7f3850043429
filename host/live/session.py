"""A live board on a serial port: starting it, and turning its frames into results."""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from typing import NamedTuple

import numpy as np
import serial

from auricle.host.hub.units import Interval, Rate, intervals_of, rate_of
from auricle.host.live.frames import Frame, FrameFinder, command
from auricle.spec import hub, live
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.hub.beats import LONGEST, MARK_HZ
from auricle.spec.live import Command, Kind
from auricle.spec.registers import WORD_BITS

_POLL_S, _SILENCE_S = 0.05, 5.0
_MOST_BYTES = 2048
_MOST_LOST_TICKS = 60 * hub.TICK_HZ


class Update(NamedTuple):
    """What has come since the last. ``samples`` has a column of each field, and of ``tick``.

    Once an interval's frame is lost, the times of the later ones are early by its length.
    """

    samples: dict[str, Ints]
    rates: list[Rate]
    records: list[dict[str, int]]
    lost_frames: int
    intervals: Sequence[Interval] = ()


def updates(
    port: str, *, swap_lights: bool = False, baud: int = live.BAUD
) -> Generator[Update, None, None]:
    """Start the hub afresh, and follow it until the caller closes this."""
    try:
        # A second host would start the hub again, and so end this one's recording.
        link = serial.Serial(port, baud, timeout=_POLL_S, write_timeout=_SILENCE_S, exclusive=True)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot open {port} ({error}); give the board's port") from error
    with closing(link):
        try:
            follower = _Follower()
            for frames in _from_the_start(link, Command.SWAPPED if swap_lights else Command.RAW):
                yield follower.update(frames)
                if follower.was_reset:
                    raise DeviceError(f"the board on {port} was reset; start again")
        except OSError as error:
            raise DeviceError(f"{port} was lost ({error}); check its cable") from error
        finally:
            with suppress(OSError):
                link.write(command(Command.QUIET))


def _from_the_start(link: serial.Serial, start: Command) -> Iterator[list[Frame]]:
    """Samples that follow a status are of our own start, and not of an earlier host's.

    A command is repeated for as long as the frames show that it was lost.
    """
    link.write(command(Command.QUIET))
    arrivals, is_quiet, began = _arrivals(link), False, time.monotonic()
    for frames in arrivals:
        for index, frame in enumerate(frames):
            if frame.kind is Kind.STATUS and _fields(frame)["bad_program"]:
                raise DeviceError(
                    f"the flash of the board on {link.port} holds no sound program; "
                    "give iceprog the whole file from `auricle bitstream hub`"
                )
            if is_quiet and frame.kind is Kind.SAMPLES:
                yield frames[index:]
                yield from arrivals
            is_quiet |= frame.kind is Kind.STATUS
        if time.monotonic() - began > _SILENCE_S:
            raise DeviceError(
                f"the board on {link.port} sends, but takes no command; "
                "load a new bitstream from `auricle bitstream hub`"
            )
        link.write(command(start if is_quiet else Command.QUIET))


def _arrivals(link: serial.Serial) -> Iterator[list[Frame]]:
    finder, heard = FrameFinder(), time.monotonic()
    while True:
        if frames := finder.feed(link.read(min(link.in_waiting, _MOST_BYTES) or 1)):
            yield frames
            heard = time.monotonic()
        elif time.monotonic() - heard > _SILENCE_S:
            raise DeviceError(
                f"no frame comes from {link.port}; check the port, and that the board holds "
                "the bitstream from `auricle bitstream hub`"
            )


def _fields(frame: Frame) -> dict[str, int]:
    fields = live.PAYLOADS[frame.kind].unpack(np.array([frame.words]))
    return {name: int(column[0]) for name, column in fields.items()}


class _Follower:
    """Unwraps the tick, and counts the frames that are missing. An update ends at a reset."""

    def __init__(self) -> None:
        self._tick, self._lost, self.was_reset = -1, 0, False
        self._more: dict[str, int] = {}
        self._marks = 0
        self._counter: int | None = None

    def update(self, frames: Sequence[Frame]) -> Update:
        ticks, rows, rates, records, words = [], [], [], [], list[int]()
        for frame in frames:
            elapsed = (frame.tick - self._tick) % (1 << live.TICK_BITS)
            if frame.kind is Kind.STATUS or elapsed > _MOST_LOST_TICKS:
                self.was_reset = True
                break
            self._count(frame, elapsed)
            if frame.kind is Kind.SAMPLES:
                ticks.append(self._tick)
                rows.append(frame.words)
            elif frame.kind is Kind.RATE:
                # A rate comes well within the 2 s until the next.
                number = (self._tick + 1 - hub.FIRST_RATE_TICKS) // hub.RATE_TICKS
                rates.append(rate_of(frame.words[0], number))
            elif frame.kind is Kind.INTERVAL:
                words += frame.words
            elif frame.kind is Kind.MORE:
                self._more = _fields(frame)
            else:
                records.append(self._more | _fields(frame))
                self._more = {}
        samples = live.SAMPLES.unpack(np.array(rows, np.int64).reshape(-1, live.SAMPLES.words))
        for colour in ("ir", "red"):
            samples[colour] = samples[f"{colour}_high"] << WORD_BITS | samples[f"{colour}_low"]
        intervals = intervals_of(words, self._marks / MARK_HZ)
        self._marks += sum(word & LONGEST for word in words)
        samples["tick"] = np.array(ticks, np.int64)
        return Update(samples, rates, records, self._lost, intervals)

    def _count(self, frame: Frame, ticks: int) -> None:
        # The counter wraps in a second. The ticks say at least how many frames are missing.
        least, turn = ticks - (frame.kind is Kind.SAMPLES), 1 << live.COUNTER_BITS
        counted = least if self._counter is None else frame.counter - self._counter - 1
        self._lost += least + (counted - least) % turn
        self._tick, self._counter = self._tick + ticks, frame.counter
