"""From light and acceleration to the tracker's traces: even in size, and with motion cancelled."""

from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program.arithmetic import over, size
from auricle.spec.hub import tracker as spec

LIGHTS = 2
DISTORTION = 5
"""The traces are the two lights, the three axes, and this, which a rectifier makes of the axes."""
TRACES = 8
RING = 128 * TRACES
_AXES = DISTORTION - LIGHTS


class Block(State):
    """Each input's sum since the block began, and the sum of those sums."""

    left = spec.FIRST_MEASURED % spec.BLOCK + 1
    first = second = x = y = z = 0
    first_ramp = second_ramp = x_ramp = y_ramp = z_ramp = 0
    carried = Array(DISTORTION)
    level = 0
    levels = Array(DISTORTION)
    gains = Array(LIGHTS + 1)
    drifts = Array(DISTORTION + 1)
    gravity = 0


class Traces(State):
    """The ring holds a row of them for each block, and ``row`` is where the next one begins."""

    ring = Array(RING)
    row = 0
    roughness = 0
    stillness = 0
    """Gravity, after the axes' gain."""


class Canceller(State):
    taps = Array(spec.TAPS + _AXES)
    first = Array(spec.TAPS)
    second = Array(spec.TAPS)


def take_motion(first: int, second: int, x: int, y: int, z: int) -> None:
    Block.first += first
    Block.first_ramp = Block.first + Block.first_ramp
    Block.second += second
    Block.second_ramp = Block.second + Block.second_ramp
    Block.x += x
    Block.x_ramp = Block.x + Block.x_ramp
    Block.y += y
    Block.y_ramp = Block.y + Block.y_ramp
    Block.z += z
    Block.z_ramp = Block.z + Block.z_ramp
    Block.left -= 1
    if Block.left:
        return
    first = _light(_change(0, Block.first, Block.first_ramp), 0, first)
    second = _light(_change(1, Block.second, Block.second_ramp), 1, second)
    Block.gravity = 0
    x = _axis(2, Block.x, Block.x_ramp)
    y = _axis(3, Block.y, Block.y_ramp)
    z = _axis(4, Block.z, Block.z_ramp)
    _keep(_without_drift(limited(size(x + y + z), spec.MOST_SIZE), DISTORTION), DISTORTION)
    gravity = (Block.gravity >> spec.GRAVITY_SHIFT) + spec.LEAST_GRAVITY
    Traces.stillness = Block.gains[LIGHTS] * gravity >> 15
    _adjust((Traces.stillness >> 2) + size(x) + size(y) + size(z), LIGHTS)
    _cancel(first, second)
    Traces.row = Traces.row + TRACES & RING - 1
    Block.left = spec.BLOCK
    Block.first = 0
    Block.first_ramp = 0
    Block.second = 0
    Block.second_ramp = 0
    Block.x = 0
    Block.x_ramp = 0
    Block.y = 0
    Block.y_ramp = 0
    Block.z = 0
    Block.z_ramp = 0


def limited(value: int, most: int) -> int:
    if value > most:
        return most
    if value + most < 0:
        return -most
    return value


def _change(trace: int, total: int, ramp: int) -> int:
    """Of the level, which weighs the last seven samples as a triangle."""
    Block.level = ramp + Block.carried[trace]
    Block.carried[trace] = total * spec.BLOCK - ramp
    change = Block.level - Block.levels[trace] >> spec.CHANGE_SHIFT
    Block.levels[trace] = Block.level
    return _amplified(change, trace, spec.MOST_SIZE)


def _amplified(change: int, trace: int, most: int) -> int:
    """The axes share one gain."""
    if trace > LIGHTS:
        trace = LIGHTS
    return limited(Block.gains[trace] * limited(change, spec.MOST_CHANGE) >> 15, most)


def _adjust(level: int, trace: int) -> None:
    gain = Block.gains[trace]
    step = (spec.MEAN_SIZE - limited(level, spec.MOST_LEVEL)) * spec.GAIN_SPEED
    Block.gains[trace] = limited((gain * step >> 15) + gain + 1, spec.MOST_GAIN)


def _without_drift(change: int, trace: int) -> int:
    drift = Block.drifts[trace]
    change -= drift >> spec.DRIFT_SHIFT
    Block.drifts[trace] = drift + change
    return change


def _keep(value: int, trace: int) -> int:
    value = limited(value, spec.MOST_SAMPLE)
    Traces.ring[Traces.row + trace] = value
    return value


def _light(change: int, trace: int, sample: int) -> int:
    rough = size(sample * spec.BLOCK**2 - Block.level) >> spec.CHANGE_SHIFT
    Traces.roughness += _amplified(rough, trace, spec.MOST_ROUGHNESS)
    _adjust(size(change), trace)
    return _without_drift(change, trace)


def _axis(trace: int, total: int, ramp: int) -> int:
    change = _change(trace, total, ramp)
    Block.gravity += size(Block.level)
    tap = _keep(_without_drift(change, trace), trace) << spec.TAP_SHIFT
    Canceller.taps[trace + (spec.TAPS - LIGHTS)] = tap
    return change


def _cancel(first: int, second: int) -> None:
    """Keep what the axes do not predict of each light, and learn from it by normalised LMS."""
    first <<= spec.TAP_SHIFT
    second <<= spec.TAP_SHIFT
    energy = spec.LEAST_ENERGY
    for at in range(spec.TAPS):
        tap = Canceller.taps[at + _AXES]
        Canceller.taps[at] = tap
        energy = (tap * tap >> 15) + energy
        first -= Canceller.first[at] * tap >> 15
        second -= Canceller.second[at] * tap >> 15
    step = over(spec.LEARNING, energy, spec.LEARNING_SHIFT)
    first = _keep(first >> spec.TAP_SHIFT, 0) * step
    second = _keep(second >> spec.TAP_SHIFT, 1) * step
    for at in range(spec.TAPS):
        tap = Canceller.taps[at]
        Canceller.first[at] = (first * tap >> 15) + Canceller.first[at]
        Canceller.second[at] = (second * tap >> 15) + Canceller.second[at]


def leak_weights() -> None:
    """This bounds them, whatever the inputs."""
    for at in range(spec.TAPS):
        Canceller.first[at] -= Canceller.first[at] >> spec.LEAK_SHIFT
        Canceller.second[at] -= Canceller.second[at] >> spec.LEAK_SHIFT
