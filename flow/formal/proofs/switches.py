"""The PPG core's switches through time, judged at their pins under any settings, stops and resets.

A step is a quarter of a clock, and a delay cell takes one step. Gates take none.
"""

from typing import NamedTuple

from amaranth import Cat, ClockDomain, DomainRenamer, Module, Signal, Value
from amaranth.lib.cdc import ResetSynchronizer

from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.ppg_core.dead_time import DeadTime
from auricle.hdl.ppg_core.sequencer import Sequencer
from auricle.spec.ppg_core import pins as ppg_pins

_HALF_CLOCK = 2
_RISE, _HIGH, _FALL, _LOW = range(2 * _HALF_CLOCK)
_LEDS = ("led_red_on", "led_ir_on")
"""They light too late for a search at this pace. Their own proof reaches one."""
_RARELY = 10
"""So many free bits make an event that may come at any time, yet lets a random search go deep."""


class _Rig(NamedTuple):
    block: Sequencer
    quarter: Value
    stopped: Value
    """By `mode`, a soft reset or the reset pin."""
    reset: Value
    """By the pin, which needs no clock."""


def _rig(h: Harness) -> _Rig:
    """The sequencer, with a clock and with its two resets made as the core's top makes them."""

    class OneStep(DeadTime):
        def elaborate(self, platform: object) -> Module:
            m = Module()
            m.d.comb += self.o.eq(h.before(self.i))
            return m

    h.timed, h.domains = True, ("sync",)
    link, run = (ClockDomain(name, async_reset=True, local=True) for name in ("link", "run"))
    quarter, stopped = Signal(2), Signal(init=1)
    h.m.domains += [link, run]
    h.m.d.sync += quarter.eq(quarter + 1)
    h.m.d.link += stopped.eq(h.free(_RARELY).all())
    h.m.d.comb += [
        *(domain.clk.eq(quarter < _FALL) for domain in (link, run)),
        run.rst.eq(stopped),
    ]
    h.m.submodules.release = ResetSynchronizer(h.free(_RARELY).all(), domain="link")
    block = DomainRenamer("run")(Sequencer(OneStep))
    h.add(block)
    return _Rig(block, quarter, stopped, link.rst)


def _lately(h: Harness, value: Value, steps: int) -> Value:
    """Whether it is high now, or was in one of the last ``steps``."""
    return value | h.before(_lately(h, value, steps - 1)) if steps else value


def _ever(h: Harness, value: Value) -> Value:
    seen = Signal()
    h.m.d.sync += seen.eq(seen | value)
    return seen


def the_switches_break_before_they_make(h: Harness) -> None:
    """By a delay cell's time always, and by half a clock but in the pump or at the reset pin."""
    block, _, stopped, reset = _rig(h)
    in_step = ~_lately(h, reset, _HALF_CLOCK)
    for pair in ppg_pins.BREAK_BEFORE_MAKE:
        pins = [getattr(block, name) for name in pair]
        for closed, other in (pins, pins[::-1]):
            h.always(~_lately(h, other, 1), when=closed)
            if pair != ppg_pins.PUMP:
                h.always(~_lately(h, other, _HALF_CLOCK), when=closed & in_step)
    # Leaving every switch open would keep the gaps too.
    resting = Cat(getattr(block, name) for name in ppg_pins.RESETS).all()
    h.always(resting, when=reset & h.before(reset) | ~_lately(h, ~stopped, 2 * _HALF_CLOCK))
    used = {name for pair in ppg_pins.BREAK_BEFORE_MAKE for name in pair} - set(_LEDS)
    cut_short = [_ever(h, h.before(block.integrate) & how) for how in (reset, stopped & ~reset)]
    h.cover(Cat(*cut_short, *(_ever(h, getattr(block, name)) for name in sorted(used))).all())


def the_pump_runs_exactly_while_integrating(h: Harness) -> None:
    """Each clock of `integrate` has one dump, with one charge just before it. There is no other."""
    block, quarter, stopped, _ = _rig(h)
    h.always(block.dre_dump == (block.integrate & (quarter == _HIGH)))
    h.always(quarter == _LOW, ~stopped, when=block.dre_charge)
    h.always(block.integrate == h.before(block.dre_charge), when=(quarter == _RISE) & ~stopped)
    h.always(block.integrate == h.before(block.integrate), when=(quarter != _RISE) & ~stopped)
    h.cover(_ever(h, block.dre_charge) & _ever(h, block.dre_dump) & block.adc_sample)


PROPERTIES = (the_switches_break_before_they_make, the_pump_runs_exactly_while_integrating)
