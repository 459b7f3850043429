"""From light and acceleration to the tracker's traces: even in size, and with motion cancelled."""

from auricle.firmware.common.arithmetic import limited, over
from auricle.firmware.language import Array, State, wrapping
from auricle.firmware.rate.scene import Scene, end_part, watch_slope, watch_wave
from auricle.spec.hub import tracker as spec

LIGHTS = 2
DISTORTION, RAW, BOTH = range(5, 8)
"""The traces are the two lights, the three axes, and these: what a rectifier makes of the axes, and
the mean of the lights before and after motion is cancelled."""
TRACES = 8
RING = 128 * TRACES
_AXES = DISTORTION - LIGHTS


class Block(State):
    """Each input's sum, and the sum of those sums. Both wrap, which their differences undo."""

    left = spec.FIRST_MEASURED % spec.BLOCK + 1
    in_part = spec.FIRST_MEASURED % spec.MEASURE_EVERY // spec.BLOCK + 1
    first = second = x = y = z = 0
    first_ramp = second_ramp = x_ramp = y_ramp = z_ramp = 0
    ramps = Array(DISTORTION)
    rises = Array(DISTORTION)
    level = 0
    levels = Array(DISTORTION)
    gains = Array(LIGHTS + 1)
    drifts = Array(DISTORTION + 1)
    gravity = 0


class Traces(State):
    """The ring holds a row of them for each block, and ``row`` is where the next one begins."""

    ring = Array(RING)
    row = 0


class Canceller(State):
    taps = Array(spec.TAPS + _AXES)
    first = Array(spec.TAPS)
    second = Array(spec.TAPS)
    first_step = second_step = 0
    """What the last block taught, which the weights take in as they are next used."""
    has_moved = 0
    """Until then every tap and weight is 0, as they stay with no axes."""


def take_motion(first: int, second: int, x: int, y: int, z: int) -> None:
    watch_wave(first + second)
    Block.first = wrapping(Block.first + first)
    Block.first_ramp = wrapping(Block.first_ramp + Block.first)
    Block.second = wrapping(Block.second + second)
    Block.second_ramp = wrapping(Block.second_ramp + Block.second)
    Block.x = wrapping(Block.x + x)
    Block.x_ramp = wrapping(Block.x_ramp + Block.x)
    Block.y = wrapping(Block.y + y)
    Block.y_ramp = wrapping(Block.y_ramp + Block.y)
    Block.z = wrapping(Block.z + z)
    Block.z_ramp = wrapping(Block.z_ramp + Block.z)
    Block.left = Block.left - 1 & spec.BLOCK - 1
    if Block.left:
        return
    light_gain, axes_gain = min(Block.gains[0], Block.gains[1]), Block.gains[LIGHTS]
    watch_slope(_light(0, Block.first_ramp, first) + _light(1, Block.second_ramp, second))
    Block.gravity = spec.LEAST_GRAVITY << spec.GRAVITY_SHIFT
    x = _axis(2, Block.x_ramp)
    y = _axis(3, Block.y_ramp)
    z = _axis(4, Block.z_ramp)
    _without_drift(limited(abs(x + y + z), spec.MOST_SIZE), DISTORTION)
    gravity = Block.gravity >> spec.GRAVITY_SHIFT
    _adjust((axes_gain * gravity >> 17) + abs(x) + abs(y) + abs(z), LIGHTS)
    _keep_mean_light(RAW)
    _cancel()
    _keep_mean_light(BOTH)
    Traces.row = Traces.row + TRACES & RING - 1
    Block.in_part -= 1
    if not Block.in_part:
        Block.in_part = spec.MEASURE_EVERY // spec.BLOCK
        end_part(light_gain, axes_gain, gravity > spec.LEAST_GRAVITY)


def _keep_mean_light(trace: int) -> None:
    Traces.ring[Traces.row + trace] = Traces.ring[Traces.row] + Traces.ring[Traces.row + 1] >> 1


def _change(trace: int, ramp: int) -> int:
    """Of the level, which weighs the last seven samples as a triangle."""
    rise = wrapping(ramp - Block.ramps[trace])
    Block.level = wrapping(rise - Block.rises[trace])
    change = Block.level - Block.levels[trace]
    Block.ramps[trace] = ramp
    Block.rises[trace] = rise
    Block.levels[trace] = Block.level
    return _amplified(change, trace, spec.MOST_SIZE)


def _amplified(change: int, trace: int, most: int) -> int:
    """The axes share one gain."""
    trace = min(trace, LIGHTS)
    change = limited(change >> spec.CHANGE_SHIFT, spec.MOST_CHANGE)
    return limited(Block.gains[trace] * change >> 15, most)


def _adjust(level: int, trace: int) -> None:
    step = (spec.MEAN_SIZE - limited(level, spec.MOST_LEVEL)) * spec.GAIN_SPEED
    gain = Block.gains[trace]
    Block.gains[trace] = limited((gain * step >> 15) + gain + 1, spec.MOST_GAIN)


def _without_drift(change: int, trace: int) -> int:
    """It also goes into the ring."""
    change -= Block.drifts[trace] >> spec.DRIFT_SHIFT
    Block.drifts[trace] += change
    Traces.ring[Traces.row + trace] = change
    return change


def _light(trace: int, ramp: int, sample: int) -> int:
    change = _change(trace, ramp)
    rough = abs(sample * spec.BLOCK**2 - Block.level)
    Scene.roughness += _amplified(rough, trace, spec.MOST_ROUGHNESS)
    _adjust(abs(change), trace)
    _without_drift(change, trace)
    return change


def _axis(trace: int, ramp: int) -> int:
    change = _change(trace, ramp)
    Block.gravity += abs(Block.level)
    if change:
        Canceller.has_moved = 1
    Canceller.taps[trace + (spec.TAPS - LIGHTS)] = _without_drift(change, trace) << spec.TAP_SHIFT
    return change


def _cancel() -> None:
    """Predict each light from the axes, by normalised LMS."""
    first = 0
    second = 0
    energy = 0
    for at in range(spec.TAPS if Canceller.has_moved else 0):
        old = Canceller.taps[at]
        tap = Canceller.taps[at + _AXES]
        Canceller.taps[at] = tap
        energy += tap * tap >> 15
        weight = (Canceller.first_step * old >> 15) + Canceller.first[at]
        first += weight * tap >> 15
        Canceller.first[at] = weight
        weight = (Canceller.second_step * old >> 15) + Canceller.second[at]
        second += weight * tap >> 15
        Canceller.second[at] = weight
    energy = min((energy >> spec.ENERGY_SHIFT) + spec.LEAST_ENERGY, spec.MOST_ENERGY)
    step = over(spec.LEARNING, energy, 0)
    Canceller.first_step = _subtract(first, Traces.row) * step
    Canceller.second_step = _subtract(second, Traces.row + 1) * step


def _subtract(predicted: int, at: int) -> int:
    """From the light in the ring."""
    error = limited(Traces.ring[at] - (predicted >> spec.TAP_SHIFT), spec.MOST_SAMPLE)
    Traces.ring[at] = error
    return error


def leak_weights() -> None:
    """This bounds them, whatever the inputs."""
    for at in range(spec.TAPS):
        Canceller.first[at] = Canceller.first[at] * spec.LEAK >> 15
        Canceller.second[at] = Canceller.second[at] * spec.LEAK >> 15
