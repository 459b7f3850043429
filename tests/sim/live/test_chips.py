"""The models of the three chips, at their pins, under drivers that others wrote for real ones."""

import numpy as np
import pytest
from adafruit_lis3dh import LIS3DH_I2C, RANGE_2_G, RANGE_4_G, RANGE_8_G, RANGE_16_G
from adafruit_mcp3xxx.mcp3008 import MCP3008
from qwiic_max3010x import QwiicMax3010x

from auricle.sim.live.board import BODY_COLUMNS, Conditions, Pin, SimulatedBoard

HALF_BIT_S = 5e-6


def board_with(conditions=None, **columns):
    board, count = SimulatedBoard(conditions), max(map(np.size, columns.values()))
    board.play(np.column_stack([np.resize(columns.get(name, 0), count) for name in BODY_COLUMNS]))
    return board


class Bus:
    """CircuitPython's buses and SparkFun's, done a pin at a time."""

    def __init__(self, board):
        self._board, self._pins = board, Pin.CS_N

    def pin(self, pin, level):
        self._pins = self._pins | pin if level else self._pins & ~pin
        return self._board.drive(self._pins, HALF_BIT_S)

    def try_lock(self):
        return True

    def unlock(self):
        pass


class I2c(Bus):
    def _bit(self, level):
        self.pin(Pin.SCL_LOW, True)
        self.pin(Pin.SDA_LOW, not level)
        return bool(self.pin(Pin.SCL_LOW, False) & Pin.SDA)

    def _byte(self, byte, acknowledge=False):
        seen = sum(self._bit(byte >> place & 1) << place for place in reversed(range(8)))
        return seen, not self._bit(not acknowledge)

    def _start(self, *sent):
        self._bit(1)
        self.pin(Pin.SDA_LOW, True)
        if not all(self._byte(byte)[1] for byte in sent):
            raise OSError("no acknowledge")

    def _stop(self):
        self._bit(0)
        self.pin(Pin.SDA_LOW, False)

    def writeto(self, address, buffer, start=0, end=None):
        self._start(address << 1, *buffer[start:end])
        self._stop()

    def readfrom_into(self, address, buffer, start=0, end=None):
        self._start(address << 1 | 1)
        places = range(len(buffer))[start:end]
        for place in places:
            buffer[place] = self._byte(0xFF, place != places[-1])[0]
        self._stop()

    def isDeviceConnected(self, address):
        self.writeto(address, b"")
        return True

    def writeByte(self, address, register, value):
        self.writeto(address, [register, value & 0xFF])

    def readBlock(self, address, register, count):
        self._start(address << 1, register)
        self.readfrom_into(address, block := [0] * count)
        return block

    def readByte(self, address, register):
        return self.readBlock(address, register, 1)[0]


class Spi(Bus):
    def configure(self, baudrate, polarity, phase):
        assert (polarity, phase) == (0, 0)

    def write_readinto(self, sent, seen):
        for index, byte in enumerate(sent):
            for place in reversed(range(8)):
                self.pin(Pin.COPI, byte >> place & 1)
                seen[index] = (seen[index] << 1 | bool(self.pin(Pin.SCK, True) & Pin.CIPO)) & 0xFF
                self.pin(Pin.SCK, False)

    def switch_to_output(self, value):
        self.pin(Pin.CS_N, value)

    value = property(fset=switch_to_output)


@pytest.mark.parametrize(
    ("steps", "range_na", "rate_hz", "averaged"),
    [pytest.param(31, 4096, 400, 1, marks=pytest.mark.sweep), (100, 16_384, 200, 4)],
)
def test_sparkfuns_driver_reads_the_max30102(steps, range_na, rate_hz, averaged):
    ramp = np.linspace(0, 1, 251)
    board = board_with(red_na_per_ma=200 + 100 * ramp, ir_na_per_ma=500 - 200 * ramp)
    sensor = QwiicMax3010x(i2c_driver=I2c(board))
    assert (sensor.begin(), sensor.readPartID()) == (True, 0x15)
    sensor.setup(steps, averaged, ledMode=2, sampleRate=rate_hz, pulseWidth=411, adcRange=range_na)
    found = []
    while len(found) < 25:
        sensor.check()
        while sensor.available():
            sensor.nextSample()
            found.append((sensor.getFIFORed(), sensor.getFIFOIR()))
    red, ir = np.transpose(found) * range_na / 2**18 / (0.2 * steps)
    assert 200 < red[0] < 210
    assert ir == pytest.approx(900 - 2 * red, abs=0.3)
    assert np.diff(red) == pytest.approx(100 * averaged / rate_hz, abs=0.03)


def test_the_max30102s_counter_shows_what_waits_until_samples_are_lost():
    board = board_with(ir_na_per_ma=300)
    bus = I2c(board)
    sensor = QwiicMax3010x(i2c_driver=bus)
    sensor.setup(sampleAverage=1, ledMode=2, sampleRate=50)
    board.drive(Pin.CS_N, 5.5 / 50)
    written, counter, taken = bus.readBlock(0x57, 4, 3)
    assert counter == written - taken == 5
    board.drive(Pin.CS_N, 35 / 50)
    written, counter, taken = bus.readBlock(0x57, 4, 3)
    assert (written, counter) == (taken, 8)
    bus.readBlock(0x57, 7, 6)
    assert bus.readByte(0x57, 5) == 31


@pytest.mark.parametrize("address", [0x18, 0x19])
@pytest.mark.parametrize("full_scale", [RANGE_2_G, RANGE_4_G, RANGE_8_G, RANGE_16_G])
def test_adafruits_driver_reads_the_lis3dh(address, full_scale):
    """That driver takes 1 g for 1,024 steps of 1 mG, and so reads 2.4% low."""
    board = board_with(Conditions(axes_address=address), x_g=0.24, y_g=-1.5, z_g=0.96)
    with pytest.raises(ValueError, match="No I2C device"):
        LIS3DH_I2C(I2c(board), address=address ^ 1)
    sensor = LIS3DH_I2C(I2c(board), address=address)
    sensor.range = full_scale
    wanted = np.array([0.24, -1.5, 0.96]) * 9.806 / 1.024
    assert sensor.acceleration == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize("volts", [0, 0.4, 1.65, 2.9, 3.3])
def test_adafruits_driver_reads_the_mcp3008(volts):
    board = board_with(ecg_v=volts)
    bus = Spi(board)
    adc, code = MCP3008(bus, bus), min(int(1024 * np.float32(volts) / 3.3), 1023)
    assert [adc.read(channel) for channel in range(4)] == [pytest.approx(code, abs=1), 0, 0, 0]
    assert adc.read(0, is_differential=True) == adc.read(0)
    board.change(loose_leads=2)
    assert [adc.read(channel) for channel in range(4)] == [1023, 0, 1023, 0]
