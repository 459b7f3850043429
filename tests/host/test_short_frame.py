"""What docs/spi.md says of a host that stops between two words, on the compiled RTL."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from auricle.flow.verilog import monitor_design, ppg_design, ptt_design
from auricle.host.common.register_file import RegisterFile
from auricle.host.ecg_digital.driver import EcgDriver
from auricle.host.monitor.driver import MonitorDriver
from auricle.host.ppg_core.driver import PpgDriver
from auricle.host.ptt_processor.driver import PttDriver
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.loops.ecg_digital.probe import system_design
from auricle.sim.spi_link import ECG_LINK, PPG_LINK, Framing, Link
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as ptt_extended
from auricle.spec.registers import WRITE_FLAG

TARGET = ppg.REGISTERS["target"]
FRAME_S = ppg.SLOTS * ppg.MIN_SLOT_CLOCKS / ppg.CLOCK_HZ
ppg_once = cache(ppg_design)


def connect(design, link, wired=wires.UNWIRED):
    """`cs_n` rises after every word, as it does when a host restarts."""
    return CompiledCore(design, replace(link, framing=Framing.WORD), wired)


def send(core, *words):
    return core.exchange(np.array([words])).words[0].tolist()


def with_entries():
    """A stopped PPG core with entries that all differ, and its registers."""
    rng = np.random.default_rng(0)
    core = connect(ppg_once(), PPG_LINK, wires.to_ppg(lambda _: int(rng.integers(100, 400))))
    registers = RegisterFile(core, ppg.REGISTERS)
    registers.write(slot_clocks=0, mode=ppg.Mode.MANUAL)
    registers.read("part_id", pause_s=(ppg.SPAN_FRAMES + 4) * FRAME_S)
    registers.write(mode=ppg.Mode.OFF)
    return core, registers


@pytest.fixture(scope="module")
def entries():
    _, registers = with_entries()
    found = registers.read_bursts("entry", registers.read("fifo_level")["fifo_level"]).tolist()
    assert len(set(map(tuple, found))) == len(found) >= 3
    return found


def test_after_a_reads_address_every_read_gives_zero_and_writes_are_lost():
    core, registers = with_entries()
    assert send(core, TARGET.address) == [0]
    assert send(core, 0, 0) == [TARGET.reset, 0]
    registers.write(target=9)
    for _ in range(5):
        assert registers.read("part_id", "target") == {"part_id": 0, "target": 0}
    core.resynchronise()
    assert registers.read("part_id", "target") == {"part_id": ppg.PART_ID, "target": TARGET.reset}


def test_after_a_writes_address_the_next_address_is_written_as_its_data():
    core, registers = with_entries()
    send(core, TARGET.address | WRITE_FLAG)
    assert registers.read("led_max", "part_id") == {"led_max": 0, "part_id": 0}
    core.resynchronise()
    assert registers.read("target") == {"target": ppg.REGISTERS["led_max"].address}


@pytest.mark.parametrize("taken", range(ppg.ENTRY.words))
def test_a_burst_cut_between_words_loses_its_entry_and_spoils_the_next_reads(entries, taken):
    core, registers = with_entries()
    send(core, ppg.ENTRY.address, *[0] * taken)
    left = ppg.ENTRY.words - taken
    heard = send(core, *[TARGET.address, 0] * 5)
    assert heard[:left] == entries[0][taken:]
    # An even number of words later the two sides agree again, and after an odd number never.
    assert heard[-1] == (0 if left % 2 else TARGET.reset)
    core.resynchronise()
    assert registers.read_bursts("entry", len(entries) - 1).tolist() == entries[1:]


@pytest.mark.parametrize(
    "unfinished",
    [
        [],
        [TARGET.address],
        [TARGET.address | WRITE_FLAG],
        *([ppg.ENTRY.address, *[0] * taken] for taken in range(ppg.ENTRY.words)),
    ],
    ids=str,
)
def test_the_short_frame_drops_what_is_unfinished_and_loses_nothing(entries, unfinished):
    core, registers = with_entries()
    if unfinished:
        send(core, *unfinished)
    core.resynchronise()
    assert registers.read("target") == {"target": TARGET.reset}
    assert registers.read_bursts("entry", len(entries)).tolist() == entries


@pytest.mark.parametrize(
    ("kind", "register", "make", "link", "wired"),
    [
        (
            PttDriver,
            ptt.REGISTERS["samples"],
            lambda: ptt_design(ptt.PUBLISHED),
            Link(),
            wires.UNWIRED,
        ),
        (
            ExtendedDriver,
            ptt_extended.REGISTERS["samples"],
            lambda: ptt_design(ptt_extended.PARAMS),
            Link(),
            wires.UNWIRED,
        ),
        (PpgDriver, TARGET, ppg_once, PPG_LINK, wires.to_ppg(lambda _: 0)),
        (
            EcgDriver,
            ecg.REGISTERS["narrow"],
            system_design,
            ECG_LINK,
            wires.to_ecg(lambda *_: False),
        ),
        (
            MonitorDriver,
            monitor.REGISTERS["target"],
            monitor_design,
            PPG_LINK,
            wires.to_monitor(None, None),
        ),
    ],
    ids=["published", "extended", "ppg", "ecg", "monitor"],
)
def test_a_new_driver_mends_what_the_last_host_left(kind, register, make, link, wired):
    core = connect(make(), link, wired)
    send(core, register.address | WRITE_FLAG, 99, register.address | WRITE_FLAG)
    assert kind(core).registers.read(register.name) == {register.name: 99}
