"""No state machine hangs: each is done within a bound, or climbs a rank that has a top."""

from amaranth import Cat, Mux

from auricle.flow.formal.proofs.harness import Harness, NoDeadTime
from auricle.hdl.ecg_digital.calibrator import Calibrator
from auricle.hdl.ecg_digital.loader import Loader
from auricle.hdl.ppg_core.decimator import Decimator
from auricle.hdl.ppg_core.feedback import Feedback
from auricle.hdl.ppg_core.sar import Sar
from auricle.hdl.ppg_core.sequencer import Phase, Sequencer
from auricle.hdl.ptt_processor.control import Control
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.hdl.ptt_processor.screen import Job, Screen
from auricle.spec import ecg_digital as ecg
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt


def _climbs(h: Harness, rank: Cat, busy: object, step: object = 1) -> None:
    """At each ``step`` while it stays ``busy``; and it holds between them."""
    h.always(rank >= h.before(rank) + h.before(step), when=h.before(busy) & busy)


def the_sequencer_ends_each_slot(h: Harness) -> None:
    block = Sequencer(NoDeadTime)
    inside = h.add(block)
    idle = inside.phase == Phase.IDLE.value
    same_slot = block.slot == h.before(block.slot)
    rank = Cat(Mux(idle, inside.elapsed, (-inside.left)[:8]), inside.phase)
    h.always(rank > h.before(rank, init=0), when=same_slot)
    h.cover(idle)


def the_adc_ends_each_conversion(h: Harness) -> None:
    block = Sar()
    inside = h.add(block)
    busy = inside.on_trial.any()
    h.always(h.count(busy, ~busy | inside.sampled & ~block.sample, 15) <= ppg.ADC_BITS)
    h.cover(block.o.valid)


def the_ppg_filters_finish(h: Harness) -> None:
    """A conversion holds them up for one clock."""
    block = Decimator()
    inside = h.add(block)
    _climbs(h, Cat(inside.step, inside.tap, inside.ir), inside.busy, ~block.i.valid)
    h.cover(inside.busy & (inside.step == 2))


def the_search_for_the_codes_ends(h: Harness) -> None:
    block = Feedback()
    h.add(block)
    frames = h.count(block.update, ~block.searching, 31)
    h.always(frames <= 3 * ppg.CODE_BITS + 1)
    h.cover(frames == 3 * ppg.CODE_BITS)


def the_loader_finishes(h: Harness) -> None:
    block = Loader()
    inside = h.add(block)
    _climbs(h, Cat(inside.index, inside.step), inside.step.any())
    h.cover(block.cfg_capture)


def each_bisection_of_v_dc_ends(h: Harness) -> None:
    """Unless the chain is faulty. A survey may begin again, while the ECG keeps changing."""
    block = Calibrator()
    inside = h.add(block, fault=0)
    state = Cat(inside.stage, block._on_trial)
    h.always(state != h.before(state), when=h.before(block.tick & block.surveying))
    trials = h.count(block.tick, ~block.surveying | block._on_trial[-1], 15)
    h.always(trials <= ecg.LEVEL_BITS)
    h.cover(h.before(block.surveying) & ~block.surveying)


def the_ptt_filter_finishes(h: Harness) -> None:
    block = SerialFir()
    h.add(block)
    h.always(h.count(block.busy, block.i.valid, 63) <= ptt.CLOCKS_PER_PAIR + 1)
    h.cover(block.ended)


def a_measurement_finishes(h: Harness) -> None:
    """Once its pairs have passed, and the filter and the finder have."""
    block = Control(ptt.PUBLISHED)
    inside = h.add(block, samples=h.fixed(ptt.SAMPLE_NUMBER_BITS))
    due = (inside.passed == block.samples) & ~block.filtering & block.found
    h.always(block.done, when=h.before(due) & h.before(h.before(due)))
    h.always(inside.passed <= block.samples)
    h.cover(block.data_ready & (block.samples == 3))


def the_screen_finishes_each_job(h: Harness) -> None:
    """A sample holds it up for one clock."""
    block = Screen()
    inside = h.add(block)
    job = inside.job
    reading = (job == Job.MEASURE.value) | (job == Job.ADD.value)
    within = Mux(reading, Cat(~inside.fetched, (inside.offset - 2)[:7]), 0)
    scanning = job == Job.SCAN.value
    scanned = Mux(scanning, inside.sums.o.payload.lag, 0)
    _climbs(h, Cat(within | scanned, job), job != Job.IDLE.value, ~block.i.valid)
    h.cover(block.reporting)


PROPERTIES = (
    the_sequencer_ends_each_slot,
    the_adc_ends_each_conversion,
    the_ppg_filters_finish,
    the_search_for_the_codes_ends,
    the_loader_finishes,
    each_bisection_of_v_dc_ends,
    the_ptt_filter_finishes,
    a_measurement_finishes,
    the_screen_finishes_each_job,
)
