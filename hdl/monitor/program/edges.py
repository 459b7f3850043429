"""From the PPG core's entries to the edges that may be pulses."""

from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program import ports
from auricle.hdl.monitor.program.arithmetic import over
from auricle.hdl.monitor.program.bcg import since_j
from auricle.hdl.monitor.program.record import FLAG, raise_flags
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec.monitor import pulses as spec

_RING = 64
_CODE = ppg.CODE_MAX
_SIGN = 1 << ppg.OUTPUT_BITS - 1
_IN_ENTRY = {field.name: 1 << low for field, low in ppg.ENTRY.layout}
_FAULTS = (_IN_ENTRY["clipped"], _IN_ENTRY["too_dark"] | _IN_ENTRY["too_bright"])
# The flags move from their places in an entry to those in a record.
_CLIPPED_SHIFT = (_FAULTS[0] // FLAG["ppg_clipped"]).bit_length() - 1
_LIGHT_SHIFT = (_IN_ENTRY["too_dark"] // FLAG["too_dark"]).bit_length() - 1


class Light(State):
    """The rings hold the filters' outputs plus 2 ** 15. ``time`` is that of the next entry."""

    time = monitor.FIRST_ENTRY
    turn = 0
    steady = 0
    warmth = 0
    red = Array(_RING)
    ir = Array(_RING)


class Edges(State):
    count = 0
    time = Array(monitor.MOST_PULSES)
    red_ac = Array(monitor.MOST_PULSES)
    ir_ac = Array(monitor.MOST_PULSES)
    after_j = Array(monitor.MOST_PULSES)
    red_dc = 0
    ir_dc = 0


def skip_unfinished_entries() -> None:
    """Until its filters are full, the core begins an entry each frame and gives it no outputs."""
    for _ in range((ppg.SPAN_FRAMES - 1) * (ppg.ENTRY.words - 2)):
        _word()


def take_entry() -> None:
    head = _word()
    red_codes = _word()
    ir_codes = _word()
    _word()
    Light.turn += 1
    Light.red[Light.turn & _RING - 1] = _word() + _SIGN & 2 * _SIGN - 1
    Light.ir[Light.turn & _RING - 1] = _word() + _SIGN & 2 * _SIGN - 1

    if Light.warmth < spec.WARM_UP_ENTRIES:
        Light.warmth += 1
    else:
        raise_flags((head & _FAULTS[0]) >> _CLIPPED_SHIFT)
        raise_flags((head & _FAULTS[1]) >> _LIGHT_SHIFT)
    if head & (_IN_ENTRY["clipped"] | _IN_ENTRY["changed"]):
        Light.steady = 0
    elif Light.steady < 2 * spec.PULSE_REACH:
        Light.steady += 1
    elif Edges.count < monitor.MOST_PULSES and _is_steepest():
        _take_edge(head & _CODE, red_codes, ir_codes)
    Light.time += monitor.FRAME


def _word() -> int:
    return ports.FRAMES[0]


def _place(offset: int) -> int:
    """In the rings, of the entry so far after the one on trial."""
    return Light.turn + offset - spec.PULSE_REACH & _RING - 1


def _fall(offset: int) -> int:
    before = Light.ir[_place(offset - spec.SLOPE_REACH)]
    return before - Light.ir[_place(offset + spec.SLOPE_REACH)]


def _is_steepest() -> int:
    fall = _fall(0)
    if fall <= 0:
        return 0
    for away in range(1, spec.PULSE_REACH - spec.SLOPE_REACH + 1):
        if _fall(away) > fall or _fall(-away) >= fall:
            return 0
    return 1


def _take_edge(dark: int, red_codes: int, ir_codes: int) -> None:
    top = _place(-1)
    bottom = _place(1)
    for away in range(2, spec.PULSE_REACH + 1):
        at = _place(-away)
        if Light.ir[at] > Light.ir[top]:
            top = at
        at = _place(away)
        if Light.ir[at] < Light.ir[bottom]:
            bottom = at
    at = Edges.count
    Edges.count += 1
    Edges.red_ac[at] = _not_negative(Light.red[top] - Light.red[bottom])
    Edges.ir_ac[at] = Light.ir[top] - Light.ir[bottom]
    Edges.red_dc += _level(Light.red[top] + Light.red[bottom], red_codes, dark)
    Edges.ir_dc += _level(Light.ir[top] + Light.ir[bottom], ir_codes, dark)

    # The top of a parabola through the three falls, in 32nds of a frame.
    rise = _fall(0) - _fall(-1)
    bend = rise + _fall(0) - _fall(1)
    time = over(rise, bend, 5) * monitor.FRAME >> 5
    time += Light.time - (spec.PULSE_REACH * monitor.FRAME + 31 * monitor.FRAME // 64)
    Edges.time[at] = time
    Edges.after_j[at] = since_j(time)


def _level(two_outputs: int, codes: int, dark: int) -> int:
    """What the DRE took away is put back."""
    static = ((codes >> ppg.CODE_BITS) - dark) * spec.DRE_COUNTS
    return _not_negative(static + (two_outputs >> 1) - _SIGN) >> spec.DC_SHIFT


def _not_negative(value: int) -> int:
    if value < 0:
        return 0
    return value
