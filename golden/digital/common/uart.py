"""A serial line with eight data bits, no parity and one stop bit."""


def levels(byte: int, bit_clocks: int) -> list[int]:
    """The line in each clock of one character."""
    bits = (0, *(byte >> place & 1 for place in range(8)), 1)
    return [bit for bit in bits for _ in range(bit_clocks)]
