"""The exported Verilog, compiled to C++, as a transport for the drivers."""

import ctypes
import weakref
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

import numpy as np

from auricle.flow.verilog import Design
from auricle.host.transport import PATIENCE_S, SETTLE_CLOCKS, Reply, never_asked
from auricle.sim.compiled.library import load, sources_in
from auricle.sim.compiled.waves import Waves
from auricle.sim.compiled.wires import UNWIRED, Wires, packing
from auricle.sim.spi_link import SHORT_FRAME_BITS, Link, picoseconds
from auricle.spec.arrays import Ints

_HOLD = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_int64)


class CompiledCore:
    """A core just out of reset, reached only through its pins."""

    _waves: Waves | None = None

    def __init__(
        self, design: Design, link: Link, wires: Wires = UNWIRED, waves: Waves | None = None
    ) -> None:
        pins = design.event_pins
        self._open(load(design, harness(pins, wires), with_waves=bool(waves)), pins, link, wires)
        self._waves = waves
        if waves:
            self._open_waves(waves)

    def _open(
        self, library: ctypes.CDLL, pins: Sequence[str], link: Link, wires: Wires, circuit: int = 0
    ) -> None:
        """``pins`` are the event pins, and ``circuit`` is the address of a netlist's arrays."""
        self._library, self._pins = library, pins
        self._raised: list[BaseException] = []
        self._hold = _HOLD(partial(_guarded, wires.answer, self._raised))
        pointer, number = ctypes.c_void_p, ctypes.c_int64
        library.board_open.argtypes = [*[number] * 4, _HOLD, pointer]
        library.board_open.restype = pointer
        library.board_close.argtypes = [pointer]
        library.board_short_frame.argtypes = [pointer, number]
        library.board_exchange.argtypes = [pointer, pointer, *[number] * 3, pointer, number]
        library.board_on_demand.argtypes = [pointer, pointer, *[number] * 5]
        library.board_on_demand.restype = ctypes.c_bool
        times_ps = link.sck_eighth_ps, link.clock_half_ps, link.phase_ps
        self._board = library.board_open(*times_ps, link.framing, self._hold, circuit)
        weakref.finalize(self, library.board_close, self._board)

    def _open_waves(self, waves: Waves) -> None:
        def write(address: int, size: int) -> int:
            waves.write(waves.core, ctypes.string_at(address, size))
            return 0

        library, pointer, seconds = self._library, ctypes.c_void_p, ctypes.c_double
        library.waves_open.argtypes = [pointer, *[seconds] * 3, _HOLD]
        library.waves_mark.argtypes = [pointer, seconds]
        library.waves_flush.argtypes = [pointer]
        self._write = _HOLD(partial(_guarded, write, self._raised))
        library.waves_open(self._board, waves.from_s, waves.to_s, waves.speed, self._write)
        self.mark(0)

    def mark(self, at_s: float) -> None:
        """For the waves: what follows is the recording from ``at_s`` after the replay's start."""
        if self._waves:
            self._library.waves_mark(self._board, self._waves.start_s + at_s)

    def exchange(self, bursts: Ints, period_s: float = 0.0) -> Reply:
        words = np.array(bursts, np.uint16, order="C")
        rows, columns = words.shape
        counts = np.zeros((rows + 1, len(self._pins)), np.int32)
        self._library.board_exchange(
            self._board,
            words.ctypes.data,
            rows,
            columns,
            picoseconds(period_s),
            counts.ctypes.data,
            len(self._pins),
        )
        self._settle()
        ended = np.arange(-1, rows)
        pulses = {pin: ended.repeat(n) for pin, n in zip(self._pins, counts.T, strict=True)}
        return Reply(words.astype(np.int64), pulses)

    def on_demand(self, bursts: Ints, pin: str) -> Ints:
        words = np.array(bursts, np.uint16, order="C")
        timing = self._pins.index(pin), SETTLE_CLOCKS, picoseconds(PATIENCE_S)
        done = self._library.board_on_demand(self._board, words.ctypes.data, *words.shape, *timing)
        self._settle()
        if not done:
            raise never_asked(pin)
        return words.astype(np.int64)

    def resynchronise(self) -> None:
        self._library.board_short_frame(self._board, SHORT_FRAME_BITS)

    def _settle(self) -> None:
        """Hand over the last waves, and raise whatever a callback ran into."""
        if self._waves:
            self._library.waves_flush(self._board)
        if self._raised:
            raise self._raised.pop()


def _guarded(
    callback: Callable[[int, int], int], raised: list[BaseException], address: int, size: int
) -> int:
    """No exception can pass through the C++, so the first is kept for the caller."""
    try:
        return 0 if raised else callback(address, size)
    except BaseException as error:
        raised.append(error)
        return 0


def harness(event_pins: Sequence[str], wires: Wires) -> dict[str, str]:
    pins = packing("event_pins", "uint32_t", zip(event_pins, count()))
    return sources_in(__package__, "spi_harness.cpp", "waves.h") | {"pins.h": pins + wires.header}
