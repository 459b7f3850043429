"""The hub's blocks never keep its processor waiting for ever, or change its program under it."""

from auricle.firmware.ports import BIN
from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.engine.program_ram import ProgramRam
from auricle.hdl.hub.spectrum import CLOCKS, Spectrum


def the_spectrum_finishes_each_bin(h: Harness) -> None:
    """Unless it is started again, which a processor that waits cannot do."""
    block = Spectrum()
    h.add(block)
    restarted = block.writing & (block.port == BIN.number)
    waited = h.count(1, block.r_valid | restarted, 2 * CLOCKS)
    h.always(waited <= CLOCKS)
    h.cover(waited == CLOCKS)


def a_ready_program_is_never_written(h: Harness) -> None:
    """And it stays ready until a restart, whatever words come."""
    block = ProgramRam()
    inside = h.add(block)
    written = inside.ram.enable & inside.ram.writing
    h.always(~written, when=block.ready)
    h.always(block.ready, when=h.before(block.ready & ~block.restart))
    h.cover(block.ready & block.image.valid & h.count(written, 0, 1))


PROPERTIES = (the_spectrum_finishes_each_bin, a_ready_program_is_never_written)
