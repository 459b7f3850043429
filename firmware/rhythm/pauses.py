"""Pauses of the heart: 3 s with no beat, from a sensor that still lies on the body."""

from auricle.firmware import ports
from auricle.firmware.ecg.input import Held, Steepest
from auricle.firmware.ecg.witness import Recent
from auricle.firmware.inputs.gains import LIGHT, Gains
from auricle.firmware.language import State
from auricle.firmware.pulses.edges import Edges
from auricle.firmware.record.words import WORD, Record
from auricle.spec import hub, monitor
from auricle.spec.hub import body as spec
from auricle.spec.monitor.pulses import MOST_EDGES
from auricle.spec.ptt_processor.extended import LEAST_MAJORITY


class Silence(State):
    """The ticks since each sensor showed a beat, and whether this window ``has_paused``."""

    of_ecg = spec.PAUSE_TICKS
    of_light = 0
    has_paused = 0


class Qrs(State):
    """Its usual steepest step, and whether the last was a heart's."""

    step = 0
    is_awaited = 0


class Pulse(State):
    """What the last believed window showed, which holds for so many more ``windows``."""

    swing = 0
    dc = 0
    level = 0
    windows = 0


class Flat(State):
    """For how many of the axes' ticks the light has shown one value."""

    value = 0
    motions = 0


def hear_r_wave(age: int) -> None:
    steepest = Steepest.since_r_wave
    Steepest.since_r_wave = 0
    Qrs.step += min(steepest - Qrs.step, Qrs.step) >> 2 if Qrs.step else steepest
    Qrs.is_awaited = Recent.majority >= LEAST_MAJORITY
    Silence.of_ecg = age + monitor.FILTER_TICKS


def hear_frame(edges_before: int) -> None:
    """With no room for an edge, there may have been a pulse."""
    if Edges.count == MOST_EDGES or (
        Edges.count > edges_before and Edges.ir_ac[edges_before] > Pulse.swing >> spec.PULSE_SHIFT
    ):
        Silence.of_light = 0


def listen() -> None:
    """At each tick of the axes. The ECG and the light may dispute each other's pause."""
    light = Gains.last[LIGHT]
    Flat.motions = 0 if light != Flat.value else min(Flat.motions + 1, spec.FLAT_MOTIONS)
    Flat.value = light
    if Flat.motions == spec.FLAT_MOTIONS:
        Silence.of_light = 0
    if Silence.of_light <= spec.PAUSE_TICKS:
        Silence.of_light += hub.MOTION_TICKS
    if Silence.of_ecg < spec.PAUSE_TICKS:
        Silence.of_ecg += hub.MOTION_TICKS
    if Silence.of_ecg < spec.PAUSE_TICKS:
        return
    is_disputed = Pulse.swing and Silence.of_light < spec.PULSE_LAG_TICKS
    is_quiet = not Held.lately & 1 and Steepest.since_r_wave << 1 < Qrs.step
    if (Qrs.is_awaited and is_quiet and not is_disputed) or (
        Silence.of_light == spec.PAUSE_TICKS
        and abs((light >> spec.DC_SHIFT) - Pulse.dc) < Pulse.dc >> spec.SAME_LEVEL_SHIFT
        and Gains.level[LIGHT] <= Pulse.level
    ):
        Silence.has_paused = 1
        ports.PAUSE.write(1)
    Qrs.is_awaited = 0


def end_pauses(has_pulses: bool) -> None:
    """As a window ends."""
    Silence.has_paused = 0
    if has_pulses:
        Pulse.swing = Record.words[WORD["ir_ac"]]
        Pulse.dc = Record.words[WORD["ir_dc"]]
        Pulse.level = Gains.level[LIGHT]
        Pulse.windows = spec.ARMED_WINDOWS - 1
    elif Pulse.windows:
        Pulse.windows -= 1
    else:
        Pulse.swing = Pulse.dc = 0
