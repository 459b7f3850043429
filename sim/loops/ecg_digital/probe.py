"""The ECG controller wired to the ASIC's register, and the check of a run against the model."""

from collections.abc import Callable, Mapping, Sequence

from auricle.flow.verilog import Design, core_design
from auricle.golden.digital.ecg_digital import loop as ecg_loop
from auricle.sim.tally import Tally
from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Bools, Ints
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL
from auricle.spec.ecg_digital import config as ecg_config

_SPI_AND_EVENTS = ("clk", "rst", "sck", "cs_n", "copi", "cipo", *ecg.EVENT_PINS)
_CHAIN = ("shift", "latch", "capture", "sdi", "sdo")
WIDTHS = {
    **dict.fromkeys(("d_out", "cut", "cfg_shift", "cfg_latch"), 1),
    **{field.name: field.width for field in ecg_config.FIELDS},
}
"""The system's ports beside those of every core."""
INSTANCES = {ECG_DIGITAL.name: "controller", ECG_CONFIG.name: "asic"}


def system_design(target: Callable[[Design], Design] = lambda design: design) -> Design:
    """Both modules as exported for ``target``. A 1 on ``cut`` leaves the chain's return at 0."""
    fields = ecg_config.FIELDS
    pins = (*_SPI_AND_EVENTS, "d_out", *(f"cfg_{pin}" for pin in _CHAIN))
    asic = [
        *(f".{pin}({pin})" for pin in ("clk", "rst", *(field.name for field in fields))),
        *(f".{pin}(cfg_{pin})" for pin in _CHAIN[:-1]),
    ]
    inputs = (*_SPI_AND_EVENTS[:5], "d_out", "cut")
    outputs = {**dict.fromkeys(_SPI_AND_EVENTS[5:], 1), **WIDTHS}
    del outputs["d_out"], outputs["cut"]
    ports = [
        *(f"input {pin}" for pin in inputs),
        *(f"output [{width - 1}:0] {pin}" for pin, width in outputs.items()),
    ]
    lines = [
        f"module ecg_system({', '.join(ports)});",
        "  wire cfg_capture, cfg_sdi, sdo;",
        "  wire cfg_sdo = sdo & ~cut;",
        f"  {ECG_DIGITAL.name} controller({', '.join(f'.{pin}({pin})' for pin in pins)});",
        f"  {ECG_CONFIG.name} asic({', '.join(asic)}, .sdo(sdo));",
        "endmodule",
        *(target(core_design(core)).verilog for core in (ECG_DIGITAL, ECG_CONFIG)),
    ]
    return Design("ecg_system", "\n".join(lines), inputs, tuple(outputs))


class Probe:
    """Stands before an ASIC's analog part, and keeps each change of its bits with its clock."""

    def __init__(self, asic: ecg_loop.Asic) -> None:
        self.words: list[tuple[int, int]] = []
        self._asic = asic

    def __call__(self, word: int, start: int, stop: int) -> Bools:
        if not self.words or self.words[-1][1] != word:
            self.words.append((start, word))
        return self._asic(word, start, stop)


def compare(
    tally: Tally, what: str, probe: Probe, entries: Mapping[str, Ints], golden: ecg_loop.Run
) -> None:
    """Every load and every beat, for as long as the golden run lasts."""
    compare_loads(tally, what, probe, golden.words, golden.clocks)
    tally.entries(what, entries, golden.entries, unit="beat")


def compare_loads(
    tally: Tally, what: str, probe: Probe, golden: Sequence[tuple[int, int]], clocks: int
) -> None:
    golden = [load for load in golden if load[0] < clocks]
    for index, (clock, word) in enumerate(golden):
        ours = probe.words[index] if index < len(probe.words) else (None, 0)
        tally.value(f"{what}, clock of load {index}", ours[0], clock)
        found = ecg_config.unpack(ours[1])
        for name, value in ecg_config.unpack(word).items():
            tally.value(f"{what}, {name} in load {index}", found[name], value)
    tally.value(f"{what}, loads", sum(clock < clocks for clock, _ in probe.words), len(golden))
