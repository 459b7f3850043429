"""The PPG core's driver, for any transport."""

import math

from auricle.host.common.entry_queue import EntryQueue
from auricle.host.ppg_core.units import Photocurrents, rebuild
from auricle.host.transport import Transport
from auricle.spec import ppg_core as ppg
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.ppg_core import Mode

_RESET_S = 10 / ppg.CLOCK_HZ


def target_steps(photocurrent_a: float) -> int:
    """The value of ``target`` that aims for this current."""
    most_a = ppg.CODE_MAX * ppg.DRE_STEP_A
    if not 0 <= photocurrent_a <= most_a:
        raise InputError(f"the target is {photocurrent_a:g} A; give 0 to {most_a:.3g}")
    return round(photocurrent_a / ppg.DRE_STEP_A)


class PpgDriver(EntryQueue):
    """:meth:`start` the core, then :meth:`read` or :meth:`collect`, then :meth:`photocurrents`."""

    def __init__(self, transport: Transport, params: ppg.PpgParams = ppg.PUBLISHED) -> None:
        super().__init__(transport, params.registers)
        self._params = params

    def start(self, mode: int = Mode.FAST, **settings: int) -> None:
        """Reset the core and run it, with ``settings`` in place of those registers' defaults."""
        wanted = {**settings, "mode": mode}
        self._begin(wanted)
        self.registers.write(soft_reset=1)
        self.registers.read("write_lost", pause_s=_RESET_S)
        self.registers.write(**wanted)
        if self.registers.read("write_lost", *wanted) != {"write_lost": 0, **wanted}:
            raise DeviceError("the settings did not land; clk must be at least half as fast as SCK")

    def collect(self, entries: int) -> None:
        """Read as a host should, at half the FIFO's depth, until ``entries`` more have come."""
        slot_clocks = max(self.settings["slot_clocks"], ppg.MIN_SLOT_CLOCKS)
        frame_s = ppg.SLOTS * slot_clocks / ppg.CLOCK_HZ
        poll_frames, waited = self._params.fifo_entries // 2, 0
        # The filters fill, and their first output takes one frame more.
        patience = math.ceil((self._params.span_frames + 1) / poll_frames) + 2
        while entries > 0:
            found = self.read(pause_s=min(entries, poll_frames) * frame_s)
            waited = 0 if found else waited + min(entries, poll_frames)
            entries -= found
            if waited > patience * poll_frames:
                raise DeviceError("no entries come; check the core's clock, and that it is started")

    def photocurrents(self) -> Photocurrents:
        """Every entry read since the start, in amperes and seconds."""
        return rebuild(self.entries(), self.settings, self._params)
