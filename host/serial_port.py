"""A board's UART bridge as a transport. The core's clock runs only as it is told to."""

import numpy as np
import serial

from auricle.host.transport import PATIENCE_S, Reply, never_asked
from auricle.spec import uart_bridge as bridge
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.uart_bridge import Op

_TIMEOUT_S = 5.0
_BYTES_AT_ONCE = 1024  # Their replies fit any driver's buffer.
_POLL_CLOCKS = 256


class SerialPort:
    """Checks the bitstream and its self-test, and resets the core. Close it after use."""

    def __init__(self, port: str, design: str, clock_hz: float, pins: tuple[str, ...]) -> None:
        self._name, self._clock_hz, self._pins = port, clock_hz, pins
        try:
            # The second stop bit lets the replies keep up, whichever end's clock is the faster.
            self._port = serial.Serial(
                port, bridge.BAUD, stopbits=2, timeout=_TIMEOUT_S, write_timeout=_TIMEOUT_S
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot open {port} ({error}); give the board's port") from error
        try:
            self._greet(design)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._port.close()

    def exchange(self, bursts: Ints, period_s: float = 0.0) -> Reply:
        pause = list(bridge.runs(round(period_s * self._clock_hz), bridge.STREAMED_EXPONENT))
        rows = [[c for word in row for c in bridge.shifts(word)] + pause for row in bursts.tolist()]
        count, width = bursts.shape
        replies = self._send([c for row in rows for c in row]).reshape(
            count, 4 * width + len(pause)
        )
        words = (replies[:, : 4 * width] & 15).reshape(count, width, 4) @ (
            1 << np.arange(12, -1, -4)
        )
        ended = np.arange(count)[:, np.newaxis] - (np.arange(replies.shape[1]) < 4 * width)
        rises = (replies & bridge.FIRST_ROSE > 0, replies >> bridge.SECOND_SHIFT)
        return Reply(
            words, {p: ended.repeat(n.ravel()) for p, n in zip(self._pins, rises, strict=False)}
        )

    def on_demand(self, bursts: Ints, pin: str) -> Ints:
        if pin != self._pins[0]:
            raise InputError(f"the bridge shows only the level of {self._pins[0]}")
        poll, words = (
            list(bridge.runs(_POLL_CLOCKS, bridge.STREAMED_EXPONENT)),
            bursts.copy(),
        )
        for row in range(len(bursts)):
            polls = range(round(PATIENCE_S * self._clock_hz / _POLL_CLOCKS) + 1)
            if not any(self._send(poll)[-1] & bridge.FIRST_HIGH for _ in polls):
                raise never_asked(pin)
            words[row] = self.exchange(bursts[row : row + 1]).words[0]
        return words

    def resynchronise(self) -> None:
        self._send([bridge.command(Op.SHIFT, bridge.DESELECT)])

    def _greet(self, design: str) -> None:
        (reply,) = self._send([bridge.command(Op.IDENTIFY)]).tolist()
        found = bridge.DESIGNS[reply & 7 :][:1]
        core, build = design.split()
        mend = f"load the one from `auricle bitstream {core} --build {build}`"
        if reply & 0xF0 != bridge.MARK or found != (design,):
            holds = found[0] if found and reply & 0xF0 == bridge.MARK else "another bitstream"
            if holds.startswith(f"{core} "):
                mend = f"give --build {holds.split()[1]}, or {mend}"
            raise InputError(f"the board on {self._name} holds {holds}; {mend}")
        if not reply & bridge.PASSED:
            raise DeviceError(f"the board on {self._name} failed its self-test; {mend} again")
        self._send([bridge.command(Op.RESET, 2), bridge.command(Op.RUN, 2)])

    def _send(self, commands: list[int]) -> Ints:
        replies = b""
        for at in range(0, len(commands), _BYTES_AT_ONCE):
            part = bytes(commands[at : at + _BYTES_AT_ONCE])
            try:
                self._port.write(part)
                replies += self._port.read(len(part))
            except OSError as error:
                raise DeviceError(f"{self._name} was lost ({error}); check its cable") from error
            if len(replies) < at + len(part):
                raise DeviceError(f"nothing answers on {self._name}; check the port and bitstream")
        return np.frombuffer(replies, np.uint8).astype(np.int64)
