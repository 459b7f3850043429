"""The sensor readers keep to the rules of I2C, and end each tick's reading within the tick.

That bound is proved in three parts: the clocks of a step on the wires, the steps of a transfer, and
the transfers of a reading.
"""

from typing import Any

from amaranth import Cat, Mux, Signal, Value

from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.live.i2c_bytes import I2cBytes, Step
from auricle.hdl.live.i2c_registers import REQUEST, I2cRegisters, Op
from auricle.hdl.live.lis3dh import Lis3dhReader
from auricle.hdl.live.max30102 import Max30102Reader
from auricle.hdl.live.mcp3008 import Mcp3008Reader
from auricle.spec import hub

_LIGHT_STEPS, _AXES_STEPS = 52, 27
_STEP_CLOCKS = hub.TICK_CLOCKS // (_LIGHT_STEPS + _AXES_STEPS) - 2
"""Two are left for each step, for the clocks between transfers and between the readers."""
_PULSES, _PULSE_CLOCKS = 9, 14
_MOST_BYTES = 31


def _held(h: Harness, shape: Any, until: Value) -> Any:
    """Any value, which may change while it is 0 and after ``until``."""
    value = Signal(shape)
    bits = Value.cast(value)
    kept = h.before(Mux(until, 0, bits))
    h.m.d.comb += bits.eq(Mux(kept, kept, h.free(len(bits))))
    return value


def _fixed_steps(request: Any) -> Value:
    """The starts, bytes and stop of a transfer that goes well, less the bytes of a READ."""
    return Mux(request.op == Op.WRITE, 5, Mux(request.op == Op.READ, 6, 7))


def _controller(h: Harness) -> tuple[I2cRegisters, Any]:
    """It is asked for any transfers, and the two lines may do anything."""
    block = I2cRegisters()
    request = _held(h, REQUEST, block.bus.done)
    return block, h.add(block, bus__request=request)


def sda_moves_under_a_high_scl_only_to_start_or_stop(h: Harness) -> None:
    """Or to let go of a bus that is stuck. Between transfers both lines are released."""
    block, inside = _controller(h)
    pins, wires = block.pins, inside.wires
    scl_is_free = ~pins.scl_low | ~h.before(pins.scl_low)
    falls, rises = (
        pins.sda_low & ~h.before(pins.sda_low),
        ~pins.sda_low & h.before(pins.sda_low),
    )
    h.always(wires.step == Step.START, when=scl_is_free & falls)
    h.always((wires.step == Step.STOP) | wires.stuck, when=scl_is_free & rises)
    h.always(~pins.scl_low, ~pins.sda_low, when=block.bus.request.op == Op.NONE)
    h.cover(scl_is_free & rises & ~wires.stuck)


def _ends_and_pulses(h: Harness, block: I2cBytes) -> tuple[Value, Value]:
    """Whether no step goes on, and whether a pulse of SCL begins."""
    scl_low = block.pins.scl_low
    return block.done | (block.step == Step.NONE), scl_low & ~h.before(scl_low)


def each_i2c_step_ends(h: Harness) -> None:
    """Whatever the lines do. It has few pulses, and in each its timer starts only a few times."""
    block = I2cBytes()
    timer = h.add(block, step=_held(h, Step, block.done)).clocks
    ends, pulse = _ends_and_pulses(h, block)
    pulses = h.count(pulse, ends, _PULSES + 1)
    h.always(pulses <= _PULSES, h.count(timer <= h.before(timer), ends | pulse, 7) < 7)
    h.cover(block.done & block.stuck & (pulses == _PULSES))


def an_i2c_step_keeps_to_its_share_of_the_tick(h: Harness) -> None:
    """If SCL rises within two clocks of its release. The last pulse may have what is left."""
    block = I2cBytes()
    released = ~block.pins.scl_low
    overdue = h.before(h.before(released, init=1) & released, init=1)
    h.add(block, step=_held(h, Step, block.done), pins__scl=released & (overdue | h.free()))
    ends, pulse = _ends_and_pulses(h, block)
    left = _STEP_CLOCKS - _PULSES * _PULSE_CLOCKS
    clocks = h.count(1, ends | pulse, left)
    h.always(clocks < left)
    h.always(clocks < _PULSE_CLOCKS, when=pulse)
    h.cover(pulse & (clocks == _PULSE_CLOCKS - 1))


def each_i2c_transfer_ends(h: Harness) -> None:
    """Its steps follow without a pause. Each counts off a byte to be read, or is one of a few."""
    block, inside = _controller(h)
    request, wires, left = block.bus.request, inside.wires, inside.left
    reads, busy = request.op == Op.READ, wires.step != Step.NONE
    h.always(busy, when=h.before((request.op != Op.NONE) & ~block.bus.done))

    was_left = h.before(left)
    counted_off = reads & busy & h.before(busy) & (left != was_left)
    is_sound = (request.value > 0) & (request.value <= _MOST_BYTES)
    h.always(left == request.value, when=is_sound & busy & ~h.before(busy))
    h.always(left == was_left - 1, when=is_sound & counted_off)
    others = h.count(h.before(wires.done) & ~counted_off, ~busy, 7)
    byte_failed = reads & block.bus.failed & (left != 0)
    h.always(others < _fixed_steps(request) + byte_failed, when=busy & (is_sound | ~reads))
    h.cover(block.bus.done & ~block.bus.failed & (request.op == Op.WRITE))


def _reads_within(h: Harness, block: Any, most_steps: int) -> None:
    """Whatever the chip answers. A reader waits for nothing but its transfers."""
    h.add(block)
    request, busy, steps = block.bus.request, Signal(), Signal(range(4 * most_steps))
    asks, reads = request.op != Op.NONE, request.op == Op.READ
    h.m.d.sync += busy.eq((busy | block.go) & ~block.done)
    with h.m.If(block.done):
        h.m.d.sync += steps.eq(0)
    with h.m.Elif(asks & block.bus.done):
        h.m.d.sync += steps.eq(steps + _fixed_steps(request) + Mux(reads, request.value, 0))
    h.always(steps <= most_steps, h.count(busy & ~asks, block.done, 3) < 2, busy | ~asks)
    h.always(request.value > 0, request.value <= _MOST_BYTES, when=reads)
    h.always(request.as_value() == h.before(request), when=h.before(asks & ~block.bus.done))
    h.cover(steps == most_steps)


def the_light_is_read_within_its_steps(h: Harness) -> None:
    _reads_within(h, Max30102Reader(), _LIGHT_STEPS)


def the_axes_are_read_within_their_steps(h: Harness) -> None:
    _reads_within(h, Lis3dhReader(), _AXES_STEPS)


def the_ecg_is_read_within_the_tick(h: Harness) -> None:
    """It climbs in every clock, by a rank that has fewer values than a tick has clocks."""
    block = Mcp3008Reader()
    inside = h.add(block)
    rank = Cat(inside.clock, inside.slot, inside.turn)
    h.always(rank > h.before(rank), rank < hub.TICK_CLOCKS, when=block.busy & h.before(block.busy))
    h.always(block.pins.cs_n, ~block.pins.sck, when=~block.busy)
    h.cover(block.answers)


PROPERTIES = (
    sda_moves_under_a_high_scl_only_to_start_or_stop,
    each_i2c_step_ends,
    an_i2c_step_keeps_to_its_share_of_the_tick,
    each_i2c_transfer_ends,
    the_light_is_read_within_its_steps,
    the_axes_are_read_within_their_steps,
    the_ecg_is_read_within_the_tick,
)
