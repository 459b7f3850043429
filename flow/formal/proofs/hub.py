"""The hub's blocks never keep its processor waiting for ever."""

from auricle.firmware.ports import BIN
from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.hub.spectrum import CLOCKS, Spectrum


def the_spectrum_finishes_each_bin(h: Harness) -> None:
    """Unless it is started again, which a processor that waits cannot do."""
    block = Spectrum()
    h.add(block)
    restarted = block.writing & (block.port == BIN.number)
    waited = h.count(1, block.r_valid | restarted, 2 * CLOCKS)
    h.always(waited <= CLOCKS)
    h.cover(waited == CLOCKS)


PROPERTIES = (the_spectrum_finishes_each_bin,)
