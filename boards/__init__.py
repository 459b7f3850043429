"""The cores on FPGA boards."""

from auricle.boards.bitstreams import bitstream

__all__ = ["bitstream"]
