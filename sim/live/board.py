"""The compiled RTL of a live board, among models of its three chips."""

import ctypes
import math
import weakref
from dataclasses import astuple, dataclass, replace
from enum import IntFlag, auto

import numpy as np
from numpy.typing import NDArray

from auricle.flow.live_design import live_design
from auricle.sim.compiled.library import load, sources_in
from auricle.spec import live

BODY_COLUMNS = ("ecg_v", "leads_off", "red_na_per_ma", "ir_na_per_ma", "x_g", "y_g", "z_g")
_SOURCES = ("board.cpp", "body.h", "i2c_target.h", "lis3dh.h", "max30102.h", "mcp3008.h")
Body = NDArray[np.float32]
"""What the sensors see: a row of ``BODY_COLUMNS`` for each 4 ms."""


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The first three say whether that chip is plugged in, and the clocks are ratios.

    With ``slow_rise`` an I2C line takes a clock to rise. ``coupling`` scales the light that comes
    back, and ``loose_leads`` has a bit for each lead-off pin. A clone of the MAX30102 has its red
    and infrared LEDs swapped. That chip's OVF_COUNTER never reads under ``least_counter``.
    """

    light: bool = True
    axes: bool = True
    adc: bool = True
    acknowledges: bool = True
    sda_stuck: bool = False
    scl_stuck: bool = False
    slow_rise: bool = False
    light_clock: float = 1.0
    axes_clock: float = 1.0
    axes_address: int = 0x18
    coupling: float = 1.0
    loose_leads: int = 0
    light_is_clone: bool = False
    least_counter: int = 0


class Pin(IntFlag):
    """``SCL_LOW`` and ``SDA_LOW`` are the controller's pulls on the lines ``SCL`` and ``SDA``."""

    SCL = auto()
    SDA = auto()
    SCL_LOW = auto()
    SDA_LOW = auto()
    CS_N = auto()
    SCK = auto()
    COPI = auto()
    CIPO = auto()
    TX = auto()
    BEAT = auto()
    NO_SENSOR = auto()


class SimulatedBoard:
    """Just out of reset. It is reached through its UART."""

    def __init__(self, conditions: Conditions | None = None) -> None:
        rates = f"constexpr int CLOCK_HZ = {live.CLOCK_HZ}, BAUD = {live.BAUD};\n"
        library = load(live_design(), sources_in(__package__, *_SOURCES) | {"rates.h": rates})
        pointer, number = ctypes.c_void_p, ctypes.c_int64
        for name, arguments, result in (
            ("open", [], pointer),
            *((name, [pointer], None) for name in ("close", "reset")),
            ("change", [pointer, pointer], None),
            ("play", [pointer, pointer, number, ctypes.c_double], None),
            ("send", [pointer, pointer, number], None),
            ("run", [pointer, number, pointer, pointer], number),
            ("drive", [pointer, ctypes.c_uint16, number], ctypes.c_uint16),
        ):
            function = getattr(library, f"board_{name}")
            function.argtypes, function.restype = arguments, result
        self._library, self._board = library, library.board_open()
        weakref.finalize(self, library.board_close, self._board)
        self._conditions = conditions or Conditions()
        self.change()
        self.reset()

    def reset(self) -> None:
        """Press the button."""
        self._library.board_reset(self._board)

    def change(self, **conditions: float) -> None:
        self._conditions = replace(self._conditions, **conditions)  # type: ignore[arg-type]
        values = np.array(astuple(self._conditions), np.float64)
        self._library.board_change(self._board, values.ctypes.data)

    def play(self, body: Body, delay_s: float = 0.0) -> None:
        """Its first row holds until it begins, and its last one after it ends."""
        rows = np.ascontiguousarray(body, np.float32)
        self._library.board_play(self._board, rows.ctypes.data, len(rows), delay_s)
        self._body = rows  # The C++ reads it in place.

    def send(self, data: bytes) -> None:
        self._library.board_send(self._board, data, len(data))

    def run(self, seconds: float) -> bytes:
        """Returns what it sent meanwhile."""
        return self._run(round(seconds * live.CLOCK_HZ), None)

    def trace(self, seconds: float) -> NDArray[np.uint16]:
        """Run, and return each :class:`Pin` at each clock."""
        pins = np.zeros(round(seconds * live.CLOCK_HZ), np.uint16)
        self._run(len(pins), pins.ctypes.data)
        return pins

    def drive(self, pins: Pin, seconds: float) -> Pin:
        """Work the chips in place of the RTL. Returns the lines as they are at once."""
        return Pin(self._library.board_drive(self._board, pins, round(seconds * live.CLOCK_HZ)))

    def _run(self, clocks: int, trace: int | None) -> bytes:
        sent = ctypes.create_string_buffer(math.ceil(clocks * live.BAUD / live.CLOCK_HZ / 10) + 2)
        count = self._library.board_run(self._board, clocks, sent, trace)
        return sent.raw[:count]
