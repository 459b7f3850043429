"""The CRC of a program's image and of a live board's frames."""

from amaranth.lib import crc

from auricle.spec.engine import image
from auricle.spec.registers import WORD_BITS

CRC = crc.Algorithm(
    crc_width=WORD_BITS,
    polynomial=image.CRC_POLYNOMIAL,
    initial_crc=image.FIRST_CRC,
    reflect_input=False,
    reflect_output=False,
    xor_output=0,
)
