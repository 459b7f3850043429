"""The wires from a compiled core to an analog model: their C++, and Python's end of them."""

import ctypes
import sys
from collections.abc import Callable, Iterable
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.ecg_digital.loop import Asic
from auricle.golden.digital.ppg_core.loop import FrontEnd
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.ppg_core import pins as ppg_pins

_RUN_BYTES = 16
_LENGTH_BITS = 48
_REQUEST = np.dtype([("config", "V16"), ("first", "i8"), ("d_out", "u1", 8192)])


class Wires(NamedTuple):
    """``header`` defines ``FrontEnd``, which calls ``answer`` with an address and a size."""

    header: str
    answer: Callable[[int, int], int]


UNWIRED = Wires(
    "#define UNWIRED\n"
    "struct FrontEnd {\n"
    "    void *hold;\n"
    "    void clock(Core &core) { core.step<CLK_RISE>(); }\n"
    "};\n",
    lambda address, size: 0,
)
"""For a core with no analog pins, which never uses its clock's falling edge."""


def packing(name: str, kind: str, places: Iterable[tuple[str, int]]) -> str:
    """A C++ function that gathers each pin at its place in one number."""
    terms = " | ".join(f"{kind}(core.get_{pin}()) << {low}" for pin, low in places)
    return f"inline {kind} {name}(Core &core) {{ return {terms}; }}\n"


def _ppg_wires(front_end: FrontEnd) -> Wires:
    lows = {name: low for name, (low, _) in ppg_pins.PLACES.items()}
    groups = {
        "steady_pins": [(pin, lows[pin]) for pin in ppg_pins.WIDTHS if pin not in ppg_pins.PUMP],
        "early_pins": [(pin, lows[name]) for name, pin in ppg_pins.EARLY.items()],
        "late_pins": [(pin, lows[pin]) for pin in ppg_pins.PUMP],
    }
    header = (
        f"constexpr int LENGTH_BITS = {_LENGTH_BITS};\n"
        + "".join(packing(name, "PinState", places) for name, places in groups.items())
        + (files(__package__) / "ppg_front_end.h").read_text()
    )
    return Wires(header, lambda runs, size: front_end(_waveform(ctypes.string_at(runs, size))))


@lru_cache(maxsize=4096)
def _waveform(record: bytes) -> ppg_pins.Waveform:
    runs = (record[at : at + _RUN_BYTES] for at in range(0, len(record), _RUN_BYTES))
    return tuple(divmod(int.from_bytes(run, sys.byteorder), 1 << _LENGTH_BITS) for run in runs)


def _ecg_wires(asic: Asic) -> Wires:
    (samples,) = _REQUEST["d_out"].shape

    def answer(address: int, size: int) -> int:
        memory = memoryview((ctypes.c_char * size).from_address(address))
        (request,) = np.frombuffer(memory, _REQUEST, count=1)
        word = int.from_bytes(request["config"].tobytes(), sys.byteorder)
        first = int(request["first"])
        request["d_out"] = asic(word, first, first + samples)
        return 0

    source = (files(__package__) / "ecg_front_end.h").read_text()
    return Wires(f"constexpr int64_t SAMPLES = {samples};\n{source}", answer)


def to_ppg(front_end: FrontEnd) -> Wires:
    header, answer = _ppg_wires(front_end)
    return Wires(header + "using FrontEnd = PpgWires;\n", answer)


def to_ecg(asic: Asic) -> Wires:
    """For a design that holds the ASIC's register too."""
    header, answer = _ecg_wires(asic)
    places = zip(ecg_config.DEFAULTS, ecg_config.LOWS, strict=True)
    source = (files(__package__) / "ecg_system.h").read_text()
    return Wires(header + packing("config_pins", "PinState", places) + source, answer)


def to_monitor(front_end: FrontEnd | None, asic: Asic | None) -> Wires:
    """A front end that is off may be None. The two calls are told apart by their sizes."""
    light = _ppg_wires(front_end or (lambda waveform: 0))
    beats = _ecg_wires(asic or (lambda word, start, stop: np.zeros(stop - start, bool)))
    high, low = divmod(ecg_config.pack(ecg_config.DEFAULTS), 1 << 64)
    header = (
        f"constexpr int CONFIG_BITS = {ecg_config.BITS};\n"
        f"constexpr PinState CONFIG_RESET = PinState({high}) << 64 | {low}ull;\n"
        + (files(__package__) / "monitor_front_end.h").read_text()
    )
    return Wires(
        light.header + beats.header + header,
        lambda address, size: (beats if size >= _REQUEST.itemsize else light).answer(address, size),
    )
