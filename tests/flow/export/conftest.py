import ctypes
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from auricle.flow import export
from auricle.recordings.readers import read_recording
from auricle.recordings.resampling import sample

MEMBER = re.compile(r"^ {4}(bool|u?int\d+_t) ([^;(]+);", re.M)
TRANSFER = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.POINTER(ctypes.c_uint8), ctypes.c_size_t)
READ = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_void_p, ctypes.c_uint32)
WRITE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_uint32, ctypes.c_uint32)
OUTCOMES = ("ok", "not_yet", "bad_argument", "no_answer", "data_lost")


@pytest.fixture
def tool():
    """The path of a system program. Outside CI, a test that lacks it skips."""

    def find(program):
        if not shutil.which(program) and not os.environ.get("CI"):
            pytest.skip(f"{program} is not installed")
        return program

    return find


@pytest.fixture(scope="session")
def signals(data):
    """Channels of a real recording, as floats at any rate."""

    def load(path, names, rate_hz=250, seconds=40):
        channels = {c.name.strip(): c for c in read_recording(data / path).channels}
        found = sample({name: channels[name] for name in names}, rate_hz)
        return [found[name].values[: round(seconds * rate_hz)] for name in names]

    return load


class Firmware:
    """An exported driver, named `dut` and compiled for this machine, on a compiled core's SPI.

    The driver of a parallel bus gets the same port: each access is sent as its SPI words.
    """

    def __init__(self, folder, core, registers, bus):
        self._header, self._core = (folder / "dut.h").read_text(), core
        self.library = ctypes.CDLL(str(folder / "dut.so"))
        self.traffic = []
        self._device = ctypes.create_string_buffer(1024)
        self._registers, self._first_words = registers, {r.address for r in registers}
        callbacks = [TRANSFER(self._transfer)]
        if bus != "spi":
            callbacks = [READ(self._read), WRITE(self._write)]
        self._callbacks = callbacks
        pointers = [ctypes.cast(each, ctypes.c_void_p) for each in callbacks]
        self.opened = self.call("init", (ctypes.c_void_p * 3)(*pointers))

    def _shift(self, *words):
        answer = int(self._core.exchange(np.array([words])).words[0, -1])
        self.traffic.append((words[-1], answer))
        return answer

    def _transfer(self, _, data, count):
        if count == 1:
            self._core.resynchronise()
        else:
            data[0], data[1] = divmod(self._shift(data[0] << 8 | data[1]), 256)

    def _read(self, _, offset):
        return self._shift(offset // 4, 0) if offset // 4 in self._first_words else self._shift(0)

    def _write(self, _, offset, value):
        self._shift(offset // 4 | 0x8000, value)

    def call(self, function, *arguments):
        return OUTCOMES[getattr(self.library, f"dut_{function}")(self._device, *arguments)]

    def write(self, name, value):
        self.library.dut_write(self._device, self._registers[name].address, value)

    def start(self, **settings):
        words = [(self._registers[name].address, value) for name, value in settings.items()]
        table = np.array(words, np.uint16)
        return self.call("start", table.ctypes.data_as(ctypes.c_void_p), len(words))

    def struct(self, name):
        """The ctypes form of a structure in the header."""
        body = re.search(rf"typedef struct \{{([^}}]*)\}} dut_{name};", self._header)[1]
        fields = []
        for kind, members in MEMBER.findall(body):
            plain = getattr(ctypes, f"c_{kind.removesuffix('_t')}")
            for member, size in re.findall(r"(\w+)(?:\[(\w+)\])?", members):
                defined = size and re.search(rf"#define {size} (\d+)", self._header)
                fields.append(
                    (member, plain * int(defined[1] if defined else size) if size else plain)
                )
        return type(name, (ctypes.Structure,), {"_fields_": fields})

    def drain(self, function, kind, most=1000):
        """All that a function has to give, as long as it answers OK."""
        found, kind = [], self.struct(kind) if isinstance(kind, str) else kind
        while len(found) < most:
            outcome = self.call(function, ctypes.byref(each := kind()))
            if outcome != "ok":
                assert outcome == "not_yet"
                break
            found.append(each)
        return found


@pytest.fixture
def firmware(tmp_path, tool):
    def build(described, core, build="published", bus="spi", **parameters):
        export(
            described.name, out=tmp_path, name="dut", build=build, bus=bus, parameters=parameters
        )
        flags = ("-std=c99", "-O2", "-shared", "-fPIC", "-fsanitize=undefined")
        traps = "-fsanitize-undefined-trap-on-error"
        subprocess.run(
            [tool("cc"), *flags, traps, "dut.c", "-o", "dut.so"], cwd=tmp_path, check=True
        )
        if bus == "spi":
            core.exchange(np.array([[1]]))  # An earlier host left the port a word out of step.
        return Firmware(tmp_path, core, described.params(build, parameters).registers, bus)

    return build
