"""What a parallel bus adds to a core's own top-level tests. It runs on that bench's design."""

from auricle.host.ppg_core.driver import PpgDriver
from auricle.sim.benches.bus_harness import BusBoard, Transfer
from auricle.sim.benches.spi_harness import Board, board_test, now_ps
from auricle.sim.spi_link import Link
from auricle.spec import ppg_core as ppg
from auricle.spec.buses import ADDRESS_BITS, APB, AXI4_LITE, DATA_BITS, WISHBONE, WORD_BYTES


def _connect(board: Board, bus_hz: float = 8e6) -> BusBoard:
    assert isinstance(board, BusBoard)
    board.reset(Link(sck_hz=bus_hz, clock_hz=board.params.clock_hz, phase=board.rng.random()))
    return board


def _expect_defaults(bus: BusBoard, when: str) -> None:
    registers = bus.params.registers
    reads = [Transfer(WORD_BYTES * registers[name].address) for name in registers.defaults()]
    bus.tally.series(when, bus.transfers(reads), [*registers.defaults().values()], unit="read")


@board_test
def random_accesses_back_to_back_at_any_ratio_of_clocks(board: Board) -> None:
    registers = board.params.registers
    for bus_hz in (4e5, 6e6, 5e7):
        bus, held = _connect(board, bus_hz), registers.defaults()
        transfers, expected = [], []
        for name in board.rng.choice(list(held), 20).repeat(3).tolist():
            value = int(board.rng.integers(1 << DATA_BITS)) if board.rng.random() < 0.5 else None
            lanes = range(*sorted(board.rng.choice(WORD_BYTES + 1, 2, replace=False).tolist()))
            transfer = Transfer(WORD_BYTES * registers[name].address, value)
            transfers.append(transfer if value is None else transfer._replace(lanes=lanes))
            expected.append(held[name] if value is None else 0)
            if value is not None:
                taken = sum(0xFF << 8 * lane for lane in lanes)
                held[name] = (value & taken | held[name] & ~taken) & registers[name].maximum
        board.tally.series(f"at {bus_hz:g} Hz", bus.transfers(transfers), expected, unit="transfer")


@board_test
def a_bad_address_is_an_error_and_changes_nothing(board: Board) -> None:
    bus, registers = _connect(board), board.params.registers
    mapped = {WORD_BYTES * (r.address + word) for r in registers for word in range(r.words)}
    stored = WORD_BYTES * registers[next(iter(registers.defaults()))].address
    beside = {byte + step for byte in mapped for step in (-WORD_BYTES, WORD_BYTES)}
    # AXI has no address off a word's boundary: its lowest bits only say where the bytes begin.
    aliases = {stored ^ 1 << bit for bit in range(2 * (bus.bus is AXI4_LITE), ADDRESS_BITS)}
    bad = sorted(byte for byte in (beside | aliases) - mapped if byte >= 0)
    found = bus.transfers([Transfer(byte, value, True) for byte in bad for value in (1, None)])
    board.tally.series("refused", found, [0] * 2 * len(bad), unit="transfer")
    _expect_defaults(bus, "afterwards")
    if bus.bus is WISHBONE:
        board.tally.value("clocks until a plain answer", bus.clocks_until_ack(bad[-1]), 6)


@board_test
def the_buss_reset_resets_the_core(board: Board) -> None:
    bus, registers = _connect(board), board.params.registers
    stored = [registers[name] for name in registers.defaults()]
    bus.transfers([Transfer(WORD_BYTES * r.address, r.maximum - r.reset) for r in stored])
    bus.hold_bus_reset(True)
    bus.hold_bus_reset(False)
    _expect_defaults(bus, "after the reset")


@board_test
def an_access_on_the_buss_side_has_four_wait_states(board: Board) -> None:
    """Only APB's model leaves no gaps, so only its time can be counted."""
    bus, registers = _connect(board), board.params.registers
    names = [r.name for r in registers]
    read = Transfer(WORD_BYTES * registers["part_id" if "part_id" in names else "status"].address)
    took_ps = []
    for count in (1, 1, 11):
        began_ps = now_ps()
        found = bus.transfers([read] * count)
        took_ps.append(now_ps() - began_ps)
    wanted = registers["part_id"].reset if "part_id" in names else 0
    board.tally.series("the value", found, [wanted] * 11, unit="read")
    if bus.bus is APB:
        clocks = (took_ps[2] - took_ps[1]) / (10 * 8 * bus.link.sck_eighth_ps)
        board.tally.value("clocks of an access", clocks, 2 + 4)


@board_test
def only_a_first_word_and_then_the_last_remove_an_entry(board: Board) -> None:
    """For the PPG core."""
    bus = _connect(board)
    driver = PpgDriver(bus, board.params)
    driver.start(slot_clocks=ppg.MIN_SLOT_CLOCKS)
    frame_s = ppg.SLOTS * ppg.MIN_SLOT_CLOCKS / ppg.CLOCK_HZ
    board.pause((board.params.span_frames + 2.9) * frame_s)
    driver.registers.write(mode=ppg.Mode.OFF)
    first = Transfer(WORD_BYTES * ppg.ENTRY.address)
    last = first._replace(byte=first.byte + WORD_BYTES * (ppg.ENTRY.words - 1))
    level = Transfer(WORD_BYTES * ppg.REGISTERS["fifo_level"].address)
    clear = Transfer(WORD_BYTES * ppg.REGISTERS["soft_reset"].address, 1)
    for name, transfers, left in (
        ("the last word alone", [last], 3),
        ("the first word, twice", [first, first], 3),
        ("the last word after other reads", [level, last], 2),
        ("the last word again", [last], 2),
        ("a write to the last word", [first, last._replace(value=1)], 2),
        ("a reset between the words", [first, clear, last], 0),
    ):
        board.tally.value(f"entries after {name}", bus.transfers([*transfers, level])[-1], left)
