"""The manual's diagrams. `python -m measure.diagrams` draws them into docs/diagrams/."""

from collections.abc import Callable
from functools import partial

from . import blocks, ecg_digital, heartbeat, monitor, ppg_core, ptt_processor, spi, wiring

DIAGRAMS: dict[str, Callable[[], str]] = {
    "overview": blocks.overview,
    "one_beat": heartbeat.one_beat,
    "spi_read": spi.read,
    "spi_write": spi.write,
    "spi_burst": spi.burst,
    "spi_short_frame": spi.short_frame,
    "ptt_processor_blocks": blocks.ptt_processor,
    "ptt_processor_pairs": ptt_processor.pairs,
    "ptt_extended_blocks": blocks.ptt_extended,
    "ptt_extended_repeat": ptt_processor.repeat,
    "ppg_core_blocks": blocks.ppg_core,
    "ppg_core_frame": ppg_core.frame,
    "ppg_core_slot": ppg_core.slot,
    "ppg_core_pump": ppg_core.pump,
    "ecg_digital_blocks": blocks.ecg_digital,
    "ecg_digital_load": ecg_digital.load,
    "ecg_digital_beat": ecg_digital.beat,
    "monitor_blocks": blocks.monitor,
    "monitor_time_base": monitor.time_base,
    "monitor_window": monitor.window,
    "hub_blocks": blocks.hub,
    "live_icebreaker": partial(wiring.wiring, "icebreaker", "iCEBreaker"),
    "live_ulx3s": partial(wiring.wiring, "ulx3s", "ULX3S"),
}
