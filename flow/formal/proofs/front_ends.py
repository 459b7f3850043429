"""What keeps the analog parts safe and configured, under any settings."""

from amaranth import Cat, ClockSignal, Mux, Signal

from auricle.flow.formal.proofs.harness import Harness, NoDeadTime
from auricle.hdl.ecg_digital.config import EcgConfig
from auricle.hdl.ppg_core import feedback
from auricle.hdl.ppg_core.sequencer import Phase, Sequencer
from auricle.spec import ppg_core as ppg
from auricle.spec.ecg_digital import config as ecg_config

_LONGEST = 256


def the_leds_keep_to_their_slots(h: Harness) -> None:
    """Never both, never in another slot, and for no longer than an integration and its margin."""
    block = Sequencer(NoDeadTime)
    inside, most = h.add(block), ppg.LIT_MARGIN_CLOCKS + _LONGEST
    lit = block.led_red_on | block.led_ir_on
    h.always(~(block.led_red_on & block.led_ir_on))
    h.always(block.slot == ppg.RED_SLOT, when=block.led_red_on)
    h.always(block.slot == ppg.IR_SLOT, when=block.led_ir_on)
    leading, before, integrating, after = (
        inside.phase == phase.value
        for phase in (Phase.LEAD, Phase.GAP_BEFORE, Phase.INTEGRATE, Phase.GAP_AFTER)
    )
    shining = leading | before | integrating | after
    shone = h.count(shining, ~shining, most + 1)
    h.always(h.before(shining), when=lit)
    h.always(shone + inside.left == ppg.LEAD_CLOCKS, inside.left != 0, when=leading)
    h.always(shone + inside.left == ppg.LEAD_CLOCKS + ppg.GAP_CLOCKS, inside.left != 0, when=before)
    h.always(shone + (inside.left - 1)[:8] < most - ppg.GAP_CLOCKS, when=integrating)
    h.always(shone + inside.left <= most, inside.left != 0, when=after)
    h.cover(block.led_red_on)


def the_dre_hold_off_is_kept(h: Harness) -> None:
    """In ``published``, between any two changes of any DRE code."""
    block, settings = feedback.Feedback(), Signal(feedback.SETTINGS)
    h.m.d.comb += [settings.eq(h.free(feedback.SETTINGS)), settings.mode.eq(ppg.Mode.PUBLISHED)]
    inside = h.add(block, settings=settings)
    codes = Cat(block.codes.dre_red, block.codes.dre_ir, block.codes.dre_dark)
    changed = codes != h.before(codes)
    frames = Signal(8)
    since = Mux(changed | h.before(inside.fresh), 0, frames)
    h.m.d.sync += frames.eq(since + (block.update & (since != 255)))
    early = h.before(~inside.fresh & (since + 1 < settings.hold_off))
    h.always(~(changed & early))
    h.always(inside.age == Mux(since == 255, 255, since + 1), when=~inside.fresh)
    h.cover(changed & h.before(~inside.fresh & (settings.hold_off == 3)))


def the_77_bits_read_back(h: Harness) -> None:
    """Any one bit, followed through any shifts, latches and captures, is where it should be."""
    h.free_clocks, h.domains = True, ("sck",)  # The register has a `sync` of its own.
    m, block, chosen = h.m, EcgConfig(), h.free()
    inside = h.add(block, clk=~ClockSignal("sck"), rst=0)
    outputs = Cat(getattr(block, field.name) for field in reversed(ecg_config.FIELDS))
    # A mask of places, in the shift register and on the outputs, that hold the chosen value.
    shifting, latched = Signal(ecg_config.BITS), Signal(ecg_config.BITS)
    value, captured, begun = Signal(), Signal(), Signal()
    m.d.sck += [begun.eq(1), value.eq(Mux(begun, value, h.free()))]
    with m.If(block.capture):
        m.d.sck += [shifting.eq(latched), captured.eq(latched.any())]
    with m.Elif(block.shift):
        m.d.sck += shifting.eq(Cat(begun & chosen & (block.sdi == value), shifting))
    with m.If(block.latch):
        m.d.sck += latched.eq(shifting)
    h.always(block.sdo == value, when=shifting[-1])
    h.always((inside.chain ^ value.replicate(ecg_config.BITS)) & shifting == 0)
    h.always(~shifting.any(), ~latched.any(), when=~begun)
    h.always((outputs ^ value.replicate(ecg_config.BITS)) & latched == 0)
    h.cover(captured & shifting[-1])


PROPERTIES = (
    the_leds_keep_to_their_slots,
    the_dre_hold_off_is_kept,
    the_77_bits_read_back,
)
