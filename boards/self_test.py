"""Each design's self-test: bridge commands, and the replies that its golden model expects.

While it runs, the ADC's comparator reads high and the ASIC's pins low, so it needs no front end.
"""

import numpy as np

from auricle.golden.digital.monitor import loop as monitor_loop
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.golden.digital.ptt_processor import extended as ptt_extended
from auricle.golden.digital.ptt_processor import published as golden_ptt
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec import uart_bridge as bridge
from auricle.spec.arrays import Ints
from auricle.spec.cores import ECG_DIGITAL, PPG_CORE, PTT_PROCESSOR, find_core
from auricle.spec.registers import WORD_BITS, WRITE_FLAG, RegisterMap
from auricle.spec.uart_bridge import Op

EXPECTED_SHIFT, CHECKED, LAST = 7, 1 << 11, 1 << 12
_RESET = (bridge.command(Op.RESET, 2), bridge.command(Op.RUN, 2))


class _Script(list[int]):
    def __init__(self, registers: RegisterMap) -> None:
        super().__init__(_RESET)
        self._registers = registers

    def write(self, **values: int) -> None:
        for name, value in values.items():
            self += bridge.shifts(self._registers[name].address | WRITE_FLAG) + bridge.shifts(value)

    def wait(self, clocks: int) -> None:
        self += bridge.runs(clocks, bridge.MOST_EXPONENT)

    def expect(self, **values: int) -> None:
        for name, value in values.items():
            self += bridge.shifts(self._registers[name].address)
            for word in range(self._registers[name].words):
                pairs = zip(
                    bridge.shifts(0),
                    bridge.shifts(value >> word * WORD_BITS),
                    strict=True,
                )
                self += (sent | CHECKED | (back & 15) << EXPECTED_SHIFT for sent, back in pairs)


def script(core: str, build: str) -> list[int]:
    """The words of its ROM."""
    steps = _Script(find_core(core).as_built(build).registers)
    if core == PTT_PROCESSOR.name:
        _one_beat(steps, PTT_PROCESSOR.params(build))
    elif core == PPG_CORE.name:
        _first_entry(steps)
    elif core == ECG_DIGITAL.name:
        steps.write(narrow=0x2A55)
        steps.wait(ecg.SETTLE_CLOCKS)
        status = ecg.STATUS.encode(surveying=1, chain_fault=1)
        steps.expect(part_id=ecg.PART_ID, narrow=0x2A55, status=status)
    else:
        _first_record(steps)
    return [*steps, _RESET[0] | LAST]


def _one_beat(steps: _Script, params: ptt.PttParams) -> None:
    def wave(at: int, width: int) -> Ints:
        return np.array(ptt.MID_SCALE + 300 * np.exp(-(((time - at) / width) ** 2)), np.int64)

    time = np.arange(params.window_words + 36)
    ecg_codes, bcg_codes = wave(20, 3), wave(50, 8)
    steps.write(samples=len(time), threshold=100, start=1)
    for ecg_code, bcg_code in zip(ecg_codes.tolist(), bcg_codes.tolist(), strict=True):
        steps.write(ecg=ecg_code, bcg=bcg_code)
    steps.wait(1024)
    readout = golden_ptt.measure(params, ecg_codes, bcg_codes, 100)
    if params.extended:
        (readout,) = ptt_extended.measure(ecg_codes, bcg_codes, len(time), 1)
    steps.expect(**{name: getattr(readout, name) for name in ptt.RESULTS})


def _first_entry(steps: _Script) -> None:
    settings = {"slot_clocks": ppg.MIN_SLOT_CLOCKS, "mode": ppg.Mode.FAST}
    frames = ppg_loop.run(lambda pins: ppg.ADC_MAX, ppg.SPAN_FRAMES, settings).frames
    entry = {name: column[0] for name, column in ppg_entries.entries(frames).items()}
    steps.write(**settings)
    steps.wait((ppg.SPAN_FRAMES + 2) * ppg.SLOTS * ppg.MIN_SLOT_CLOCKS)
    steps.expect(part_id=ppg.PART_ID, entry=ppg.ENTRY.encode(**entry))


def _first_record(steps: _Script) -> None:
    tick_clocks, samples = monitor.MIN_TICK_CLOCKS, monitor.MIN_SAMPLES
    sensors = monitor.SENSORS.encode(ppg=1)
    settings = {"tick_clocks": tick_clocks, "samples": samples, "sensors": sensors}
    quiet = np.full(samples, ptt.MID_SCALE)
    (report,) = monitor_loop.run(settings, quiet, quiet, lambda pins: ppg.ADC_MAX, None).reports
    steps.write(**settings, run=1)
    # The work that ends a window takes less than the next one. Half a window more is for the start.
    steps.wait(5 * samples // 2 * monitor.SAMPLE_TICKS * tick_clocks)
    whole = monitor.WHOLE_RECORD.encode(**report.record)
    steps.expect(part_id=monitor.PART_ID, verdict=whole >> monitor.RECORD.width, record=whole)
