"""Timing diagrams, drawn by WaveDrom from the golden models and from `spec`."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any

import yowasp_wavedrom

from auricle.golden.digital.common.spi import replies, transactions, whole_words
from auricle.golden.digital.ecg_digital import config
from auricle.golden.digital.ppg_core import sequencer
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec.ecg_digital import config as asic
from auricle.spec.ppg_core.pins import unpack
from auricle.spec.registers import WORD_BITS, WRITE_FLAG

Lane = dict[str, Any]
Value = int | str | None
"""A level, a word's label, or unknown."""

_NO_TICK = "\N{ZERO WIDTH SPACE}"
_PART_ID, _TARGET = ppg.REGISTERS["part_id"], ppg.REGISTERS["target"]
_PHASES = (
    ("rest", ppg.REST_CLOCKS),
    ("bias", ppg.BIAS_CLOCKS),
    ("lead", ppg.LEAD_CLOCKS),
    ("gap", ppg.GAP_CLOCKS),
    ("integrate", ppg.INTEGRATE_CLOCKS),
    ("gap", ppg.GAP_CLOCKS),
    ("sample", ppg.SAMPLE_CLOCKS),
)
_EDGES = list(accumulate((clocks for _, clocks in _PHASES), initial=0))


def _lane(
    name: str,
    values: Iterable[Value],
    cells: int | Sequence[int] = 1,
    *,
    white: Collection[Value] = (),
    split: bool = False,
    **wavejson: Any,
) -> Lane:
    """Each value fills its ``cells``. Equal neighbours join, unless they are words to ``split``."""
    values, wave, data = list(values), "", []
    for n, value in enumerate(values):
        if n and value == values[n - 1] and not (split and isinstance(value, str)):
            wave += "."
        elif isinstance(value, str):
            wave += "2" if value in white else "5"
            data.append(value)
        else:
            wave += "x" if value is None else str(int(value))
        wave += "." * ((cells if isinstance(cells, int) else cells[n]) - 1)
    return {"name": name, "wave": wave, "data": data, **wavejson}


def _draw(
    head: str,
    lanes: Sequence[Lane | list[Any]],
    foot: str = "",
    *,
    edges: Sequence[str] = (),
    ticks: Sequence[object] = (),
    **config: Any,
) -> str:
    source = {
        "head": {"text": head},
        "signal": lanes,
        "edge": edges,
        "foot": {"text": foot} | ({"tick": "".join(f"{t} " for t in ticks)} if ticks else {}),
        "config": {"skin": "narrow", "arcFontSize": 13} | config,
    }
    # The renderer leaves the page clear, and inverts it by the system's theme, not the page's.
    svg = re.sub(
        r"<style>@media.*?</style>",
        '<style>.muted text{fill:#555}</style><rect width="100%" height="100%" fill="white"/>',
        yowasp_wavedrom.render(source),
    )
    return svg + "\n"


def _bits(*words: int) -> list[int]:
    return [bit for word in words for bit in config.bits(word, WORD_BITS)]


def _answers(*frames: Sequence[int]) -> list[int]:
    """What the PPG core puts on ``cipo`` in each whole word."""
    found = replies(ppg.REGISTERS, transactions(frames), {"part_id": ppg.PART_ID})
    return [found.get(n, 0) for n in range(sum(len(frame) // WORD_BITS for frame in frames))]


def _transaction(head: str, sent: list[int], first: str, second: str) -> str:
    lanes = [
        _lane("cs_n", [1, 0, 1], [3, 2 * len(sent) + 2, 3], period=0.5),
        _lane("sck", [*[0] * 4, *[0, 1] * len(sent), *[0] * 4], period=0.5),
        _lane("copi", [0, 0, *sent, 0, 0]),
        _lane("cipo", [0, 0, *_bits(*_answers(sent)), 0, 0]),
        {"node": ".." + ("." * (WORD_BITS - 1)).join("ABC")},
    ]
    foot = "Bit 15 comes first. Both sides change as sck falls, and sample as it rises."
    return _draw(head, lanes, foot, edges=[f"A+B {first}", f"B+C {second}"])


def spi_read() -> str:
    return _transaction(
        f"A read of address {_TARGET.address}, which holds {_TARGET.reset}",
        _bits(_TARGET.address, 0),
        f"address word on copi: 0x{_TARGET.address:04X}",
        f"data word on cipo: 0x{_TARGET.reset:04X}",
    )


def spi_write() -> str:
    command, value = _TARGET.address | WRITE_FLAG, 50
    return _transaction(
        f"A write of {value} to address {_TARGET.address}",
        _bits(command, value),
        f"address word, with bit 15 set: 0x{command:04X}",
        f"data word on copi: 0x{value:04X}",
    )


def spi_burst() -> str:
    count, clocks = ppg.ENTRY.words, f"{WORD_BITS} clocks"
    cells, end = [2, *[5] * (count + 1), 3], 5 * (count + 1)
    lanes = [
        _lane("cs_n", [1, 0, 1], [1, end + 2, 2]),
        _lane("sck", [0, *[clocks] * (count + 1), 0], cells, white=[clocks], split=True),
        _lane("copi", [0, f"0x{ppg.ENTRY.address:04X}", *["ignored"] * count, 0], cells),
        _lane("cipo", [0, 0, *(f"word {n}" for n in range(count)), 0], cells),
        _lane("fifo_level", ["n", "n - 1"], [end + 2, 3], white=["n", "n - 1"]),
    ]
    head = f"A burst: one address, then the {count} words of a PPG entry"
    foot = "The entry leaves the FIFO with the last bit of the last word."
    return _draw(head, lanes, foot, marks=False)


def _frames(name: str, *frames: list[int]) -> list[Any]:
    """A group of lanes: the words each way, and what the core takes each word to be."""
    answers = _answers(*frames)
    # Unless the last word completes a transaction, its data word is still to come.
    roles = [*["dropped"] * (len(answers) - 1), "address"]
    for access in transactions(frames):
        roles[access.data_word - 1] = f"{'write' if access.write else 'read'} {access.address}"
        roles[access.data_word] = f"writes {access.data}" if access.write else "its data"
    idle, taken = (1, 0, 0, 0, 1), zip(answers, roles, strict=True)
    columns: list[tuple[Any, ...]] = [idle]
    for frame in frames:
        for word, (answer, role) in zip(whole_words(frame), taken, strict=False):
            columns.append((0, f"0x{word:04X}", f"0x{answer:04X}", role, 5))
        if spare := len(frame) % WORD_BITS:
            columns.append((0, f"{spare} bits", 0, 0, 3))
        columns.append(idle)
    *rows, cells = zip(*columns, strict=True)
    names = zip(("cs_n", "copi", "cipo", "taken as"), rows, strict=True)
    return [name, *(_lane(pin, row, cells, white=roles, split=True) for pin, row in names)]


def spi_short_frame() -> str:
    cut, check = _bits(_TARGET.address | WRITE_FLAG), _bits(_PART_ID.address, 0)
    wrong = _frames("no short frame", cut, check, check)
    right = _frames("short frame first", cut, [0] * 8, check, check)
    head = "A host restarts after the address word of a write, then reads part_id twice"
    return _draw(head, [wrong, {}, right], marks=False)


def ecg_digital_load() -> str:
    old = config.bits(asic.pack(asic.DEFAULTS))
    word = asic.pack(asic.DEFAULTS | {"c_gnd": 23, "c_vdd": 6})
    new, chain, cycles = config.bits(word), config.Chain(), []
    for pins in config.load(word):
        cycles.append(pins | {"sdo": chain.sdo})
        chain.clock(pins)
    names = {"old word": old, "word": new, "complement": [1 - bit for bit in new]}
    steps = ["shift the complement in", "shift the word in", "latch", "capture", "read back"]
    edges = list(accumulate((asic.BITS, asic.BITS, 1, 1, asic.BITS), initial=0))
    cells = [1, 9, 9, 4, 4, 9, 1]

    def carried(pin: str, start: int, end: int) -> Value:
        bits = [cycle[pin] for cycle in cycles[start:end]]
        return bits[0] if len(set(bits)) == 1 else list(names)[list(names.values()).index(bits)]

    lanes = [_lane("step", [0, *steps, 0], cells, white=steps)]
    for pin in ("shift", "sdi", "latch", "capture", "sdo"):
        values = [carried(pin, *span) for span in pairwise(edges)]
        rest = None if pin == "sdo" else 0
        lanes.append(_lane(f"cfg_{pin}", [rest, *values, rest], cells))
    latched = sum(cells[:3]) + cells[3] // 2
    lanes.append(_lane("analog circuits", ["old word", "word"], [latched, sum(cells) - latched]))
    check: list[Value] = [0, 0, "must be the complement", 0, 0, "must be the word", 0]
    lanes.append(_lane("check of cfg_sdo", check, cells, white=check))
    at = dict(zip(accumulate(cells), edges, strict=False))
    ticks = [at.get(cell, _NO_TICK) for cell in range(sum(cells) + 1)]
    head = "A load. The latch and the capture take one clock each, and are drawn wider"
    foot = "Clocks. The ASIC acts in the middle of each, on the falling edge."
    return _draw(head, lanes, foot, ticks=ticks, marks=False)


def _ppg_pin(name: str, slot: int = 0) -> list[Value]:
    """In each clock of a frame, from the start of ``slot``. A code is named by its register."""
    codes = {"led_red": 1, "led_ir": 2, "dre_red": 3, "dre_ir": 4, "dre_dark": 5}
    names = {code: register for register, code in codes.items() if name.endswith("_code")}
    clocks: list[Value] = []
    for waveform in sequencer.frame(ppg.Codes(**codes), ppg.REGISTERS.defaults()):
        for state, count in waveform:
            value = unpack(state)[name]
            clocks += [names.get(value, value)] * count
    # The model's waveforms end with the sample.
    start = (slot + 1) * ppg.SLOT_CLOCKS - _EDGES[-1]
    return clocks[start:] + clocks[:start]


def ppg_core_frame() -> str:
    length, lit, cells = ppg.SLOT_CLOCKS, {ppg.RED_SLOT: "red", ppg.IR_SLOT: "infrared"}, 5
    slots = [f"{n}: {lit.get(n, 'dark')}" for n in range(ppg.SLOTS)]
    lanes = [_lane("slot", slots, cells, white=[name for name in slots if "dark" in name])]
    tenths = [n * length // 10 for n in range(10 * ppg.SLOTS + 1)]
    for pin in ("vref_refresh", "led_red_on", "led_ir_on", "amp_enable", "integrate", "adc_sample"):
        clocks = _ppg_pin(pin)
        pulses = [any(clocks[start:end]) for start, end in pairwise(tenths)]
        lanes.append(_lane(pin, [0, *pulses[:-1]], period=0.5))
    codes = _ppg_pin("dre_code")[ppg.REST_CLOCKS :: length]
    lanes.append(_lane("DRE code used", codes, cells, split=True))
    lanes.append(_lane("filter that takes it", ["red", "infrared"] * (ppg.SLOTS // 2), cells))
    head = f"A frame: {ppg.SLOTS} slots of {length:,} clocks, {ppg.FRAME_S * 1e3:.2f} ms in all"
    foot = f"The pulses are drawn wider: all lie in a slot's first {_EDGES[-1]} clocks."
    return _draw(head, lanes, foot, marks=False)


def ppg_core_slot() -> str:
    # The first trial comes one clock after the sample.
    starts = [*_EDGES, _EDGES[-1] + 1, _EDGES[-1] + 1 + ppg.ADC_BITS]
    phases = [*(name for name, _ in _PHASES), "convert", "convert", "idle"]

    def during(pin: str) -> list[Value]:
        clocks = _ppg_pin(pin, ppg.RED_SLOT)
        return [clocks[start] for start in starts]

    light = "led_bias", "led_red_on", "led_red_code", "amp_enable"
    switches = "integrator_reset", "pd_ground", "integrate", "dre_reset", "dre_code"
    lanes = [
        _lane("phase", phases, white=phases),
        *(_lane(pin, during(pin)) for pin in (*light, *switches)),
        _lane("dre_charge, _dump", [on and "take turns" for on in during("early_dre_dump")]),
        _lane("adc_sample", during("adc_sample")),
        _lane("sar_dac", [*[0] * len(_EDGES), f"{ppg.ADC_BITS} trials", 0]),
    ]
    head = "The red slot. The phases are not to scale"
    foot = "Clocks. dre_charge and dre_dump take turns within every clock of the integration."
    return _draw(head, lanes, foot, ticks=[*starts, _NO_TICK], hscale=4)


def ppg_core_pump() -> str:
    def around(name: str, edge: int) -> list[Any]:
        lanes: list[Any] = [name]
        # A clock is ten cells. The dead time, which the chip's delay cell sets, is drawn as one.
        for label, pin, shape in (
            ("clk", None, "1111100000"),
            ("pd_ground", "pd_ground", "1111111111"),
            ("integrate", "integrate", "1111111111"),
            ("dre_charge", "dre_charge", "0000001111"),
            ("dre_dump", "early_dre_dump", "0111100000"),
        ):
            clocks = _ppg_pin(pin)[edge - 4 : edge + 4] if pin else [1] * 8
            lanes.append(_lane(label, [on and int(c) for on in clocks for c in shape], period=0.5))
        return lanes

    *_, start, stop, _, _ = _EDGES
    groups: list[Lane | list[Any]] = [around("its start", start), {}, around("its end", stop)]
    return _draw("The DRE's charge pump, at both ends of the integration", groups)


def monitor_time_base() -> str:
    tick_ms, asic_ticks = 1e3 / monitor.TICK_HZ, monitor.TICK_HZ / ecg.CLOCK_HZ
    # Six cells make a period of asic_clk. The other edges fall on the nearest cell.
    period = monitor.SAMPLE_TICKS / asic_ticks * 6
    cells = range(round(3 * period))
    shares = [(cell + 0.5) / period % 1 for cell in cells]
    slots = [int((cell + 0.5) * asic_ticks / 6 / monitor.SLOT_TICKS) % ppg.SLOTS for cell in cells]
    dark = [str(n) for n in range(ppg.SLOTS) if n not in (ppg.RED_SLOT, ppg.IR_SLOT)]
    lanes = [
        _lane("sample", [share < 0.5 for share in shares], period=0.5),
        _lane("the host writes", [0.15 < s < 0.5 and "ecg, bcg" for s in shares], period=0.5),
        {"node": "." * round(period) + "A" + "." * (round(period) - 1) + "B", "period": 0.5},
        _lane("PPG slot", map(str, slots), white=dark, period=0.5),
        _lane("asic_clk", [cell % 6 < 3 for cell in cells], period=0.5),
    ]
    ms = monitor.SAMPLE_TICKS * tick_ms
    return _draw(
        f"Three rates from one tick of {tick_ms * 1e3:g} us. Each pair is taken as its period ends",
        lanes,
        f"A slot is {monitor.SLOT_TICKS} ticks, and a frame {ppg.SLOTS} slots. "
        f"A period of asic_clk is {asic_ticks:.1f} ticks on average.",
        edges=[f"A+B {monitor.SAMPLE_TICKS:,} ticks, {ms:g} ms"],
        skin="narrower",
        marks=False,
    )


def monitor_window() -> str:
    samples = monitor.REGISTERS["samples"].reset
    length_s = samples * monitor.SAMPLE_TICKS / monitor.TICK_HZ
    numbers, reads = [f"number {n}" for n in range(3)], ["run = 1", "record 0", "record 1"]
    lanes: list[Lane] = [
        {"name": "window", "wave": "0.5.....5.....5.....", "data": numbers},
        {"name": "processor", "wave": "0.......5.0...5.0...", "data": ["closes 0", "closes 1"]},
        {"name": "irq", "wave": "0.........1..0..1..0"},
        {"name": "the host", "wave": "5.0........5.0...5.0", "data": reads},
        {"node": "..A.....B.....C"},
    ]
    head = "Windows and their records. The moments after each window are drawn wider"
    edges = [f"A+B {samples:,} pairs, {length_s:g} s", "B+C the next, with no gap"]
    return _draw(head, lanes, edges=edges, skin="default")
