"""A front end on the PPG core's pins, and the check of a run against the golden model."""

from collections.abc import Iterator, Mapping, Sequence

from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.sim.tally import Tally
from auricle.spec.arrays import Ints
from auricle.spec.ppg_core.pins import Waveform, unpack


class Probe:
    """Stands between a core and a front end, and keeps every slot's pins and ADC code."""

    def __init__(self, front_end: ppg_loop.FrontEnd) -> None:
        self.waveforms: list[Waveform] = []
        self.levels: list[int] = []
        self._front_end = front_end

    def __call__(self, waveform: Waveform) -> int:
        self.waveforms.append(waveform)
        self.levels.append(self._front_end(waveform))
        return self.levels[-1]


def recalled(golden: ppg_loop.Run, front_end: ppg_loop.FrontEnd) -> ppg_loop.FrontEnd:
    """Repeats the codes that ``front_end`` gave the golden model, and then goes on from there.

    The same pins give the same codes, so this is right wherever :func:`compare_pins` passes.
    """
    codes: Iterator[int] = iter(golden.frames.adc.ravel().tolist())

    def answer(waveform: Waveform) -> int:
        code = next(codes, None)
        return front_end(waveform) if code is None else code

    return answer


def compare_pins(
    tally: Tally, what: str, rtl: Sequence[Waveform], golden: Sequence[Waveform]
) -> None:
    """Every pin at every clock of each golden slot. How long the core idled first is no matter."""
    tally.value(f"{what}, slots run", min(len(rtl), len(golden)), len(golden))
    for slot, (ours, theirs) in enumerate(zip(rtl, golden, strict=False)):
        if slot == 0:
            # No sample came before it, so neither did the gap that follows one.
            ours, theirs = ours[2 - len(theirs) :], theirs[2:]
        tally.compared += len(theirs)
        if ours != theirs:
            tally.fail(f"{what}, slot {slot}, {_difference(ours, theirs)}")


def _difference(rtl: Waveform, golden: Waveform) -> str:
    clock = 0
    for (ours, our_length), (theirs, their_length) in zip(rtl, golden, strict=False):
        for (pin, value), wanted in zip(unpack(ours).items(), unpack(theirs).values(), strict=True):
            if value != wanted:
                return f"{pin} at clock {clock}: RTL {value}, golden {wanted}"
        if our_length != their_length:
            return f"clocks without a change from {clock}: RTL {our_length}, golden {their_length}"
        clock += our_length
    return f"changes of the pins: RTL {len(rtl)}, golden {len(golden)}"


def compare_entries(
    tally: Tally, what: str, rtl: Mapping[str, Ints], golden: ppg_entries.Frames
) -> None:
    tally.entries(what, rtl, ppg_entries.entries(golden))
