"""The registers and settings of the three chips. docs/live.md gives the source of each."""

from enum import IntEnum


class Max30102(IntEnum):
    INT_ENABLE = 0x02
    FIFO_WR_PTR = 0x04
    OVF_COUNTER = 0x05
    FIFO_RD_PTR = 0x06
    FIFO_DATA = 0x07
    FIFO_CONFIG = 0x08
    MODE_CONFIG = 0x09
    SPO2_CONFIG = 0x0A
    LED1 = 0x0C
    LED2 = 0x0D
    PART_ID = 0xFF


MAX30102_ADDRESS, MAX30102_ID = 0x57, 0x15
MAX30102_SETTINGS = {
    Max30102.INT_ENABLE: 0,  # One of its bits would make a MAX30105 wait for a finger.
    Max30102.FIFO_CONFIG: 0,  # No averaging.
    Max30102.SPO2_CONFIG: 1 << 5 | 3 << 2 | 3,  # 4,096 nA, 400 samples a second, 18 bits.
    Max30102.MODE_CONFIG: 3,  # Red and infrared.
}
FULL_SCALE_NA = 4096
POINTER_BITS, SAMPLE_BYTES = 5, 6
MOST_WAITING = 3
"""A tick brings one or two samples. With more than this in the FIFO, all are dropped as stale."""

# An LED's current is 2 ** n - 1 steps. Light is judged by its top bits, as a part of full scale.
LED_STEP_MA = 0.2
LEAST_LED_BITS, USUAL_LED_BITS, MOST_LED_BITS = 2, 5, 7
BRIGHT_BITS, DIM_BITS, DARK_BITS = 4, 2, 6
"""Over 15/16 halves the current, under 1/4 doubles it, and under 1/64 means no finger."""
LED_TICKS = 64


class Lis3dh(IntEnum):
    WHO_AM_I = 0x0F
    CTRL_REG1 = 0x20
    CTRL_REG2 = 0x21
    CTRL_REG4 = 0x23
    CTRL_REG5 = 0x24
    OUT_X_L = 0x28


LIS3DH_ADDRESS, LIS3DH_ID = 0x18, 0x33
"""Its pin SA0 is the address's lowest bit."""
LIS3DH_SETTINGS = {
    Lis3dh.CTRL_REG2: 0,  # No high-pass filter.
    Lis3dh.CTRL_REG4: 1 << 7 | 2 << 4 | 1 << 3,  # Whole samples only, 8 g, 12 bits.
    Lis3dh.CTRL_REG5: 0,  # No FIFO.
    Lis3dh.CTRL_REG1: 6 << 4 | 7,  # 200 samples a second, on all three axes.
}
MULTIPLE_BYTES = 0x80
AXIS_BITS, AXIS_SHIFT = 12, 2
"""A step of an axis is 4 mG."""

ECG_CHANNEL, LEAD_OFF_CHANNELS = 0, (1, 2)
