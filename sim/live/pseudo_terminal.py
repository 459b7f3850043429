"""A simulated board behind a serial port of this machine."""

import os
import select
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from auricle.sim.live.board import Body, SimulatedBoard
from auricle.spec import live
from auricle.spec.errors import ToolError

SETTLING_S = 1.5
"""The board runs for so long before the body does, in which its LEDs find their currents."""
BAUD = 38_400
"""Open the port at this. The rate changes nothing, but macOS refuses one that is not standard."""
_STEP_S = 0.1
_STARTS = [bytes([live.SYNC, start]) for start in (live.Command.RAW, live.Command.SWAPPED)]

Meddling = Callable[[float, bytes], bytes | None]
"""Takes a time and what the board sent. Gives what arrives, or None to pull the cable."""


@contextmanager
def plugged_in(
    board: SimulatedBoard, body: Body, *, real_time: bool, meddling: Meddling = lambda _, data: data
) -> Iterator[str]:
    """Yields the port's name. The body begins as the host starts the hub, so runs are alike."""
    if not hasattr(os, "openpty"):
        raise ToolError("--simulate needs pseudo-terminals, which this system lacks")
    import tty

    ours, theirs = os.openpty()
    tty.setraw(theirs)
    cable = _Cable(ours)

    def serve() -> None:
        try:
            board.play(body[:1])
            board.send(cable.until(b""))
            cable.write(board.run(SETTLING_S))
            board.send(cable.until(*_STARTS))
            board.play(body)
            began, at_s = time.monotonic(), 0.0
            while (data := meddling(at_s := at_s + _STEP_S, board.run(_STEP_S))) is not None:
                time.sleep(max(began + at_s - time.monotonic(), 0) * real_time)
                cable.write(data)
                board.send(cable.read(0))
        except _Unplugged:
            pass
        finally:
            os.close(ours)

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield os.ttyname(theirs)
    finally:
        cable.unplugged.set()
        thread.join()
        os.close(theirs)


class _Unplugged(Exception):
    pass


class _Cable:
    """The board's end. Nothing here waits for long once the host has gone."""

    def __init__(self, descriptor: int) -> None:
        self._end, self.unplugged = descriptor, threading.Event()
        os.set_blocking(descriptor, False)

    def read(self, wait_s: float) -> bytes:
        self._check()
        return os.read(self._end, 4096) if select.select([self._end], [], [], wait_s)[0] else b""

    def until(self, *wanted: bytes) -> bytes:
        data = b""
        while not data or not any(each in data for each in wanted):
            data += self.read(_STEP_S)
        return data

    def write(self, data: bytes) -> None:
        while data:
            self._check()
            if select.select([], [self._end], [], _STEP_S)[1]:
                data = data[os.write(self._end, data) :]

    def _check(self) -> None:
        if self.unplugged.is_set():
            raise _Unplugged
