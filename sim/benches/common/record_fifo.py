"""The depth of the records' FIFO. It runs on the design of the monitor's or the hub's bench."""

from auricle.host.hub.driver import HubDriver
from auricle.host.monitor.driver import MonitorDriver
from auricle.host.monitor.records import RecordReader
from auricle.sim.benches.spi_harness import Board, board_test
from auricle.sim.spi_link import HUB_LINK, PPG_LINK
from auricle.spec import hub, monitor

_HUB_TICK_CLOCKS = 1024
_LATE_WINDOWS = 12


def _start(board: Board) -> tuple[HubDriver | MonitorDriver, float]:
    """With the shortest windows, of a flat ECG. Returns the driver and a window's seconds."""
    samples = monitor.MIN_SAMPLES
    if isinstance(board.params, hub.HubParams):
        board.reset(HUB_LINK)
        of_hub = HubDriver(board, board.params)
        of_hub.start(sensors=1, samples=samples, tick_clocks=_HUB_TICK_CLOCKS)
        return of_hub, samples * _HUB_TICK_CLOCKS / hub.CLOCK_HZ
    board.reset(PPG_LINK)
    of_monitor = MonitorDriver(board, board.params)
    of_monitor.start(sensors=1, samples=samples, tick_clocks=monitor.MIN_TICK_CLOCKS)
    return of_monitor, samples * monitor.SAMPLE_TICKS * monitor.MIN_TICK_CLOCKS / monitor.CLOCK_HZ


@board_test
def it_holds_its_depth_and_counts_the_rest(board: Board) -> None:
    driver, window_s = _start(board)
    depth, records = board.params.fifo_entries, RecordReader(driver.registers)

    def level_after(windows: float) -> int:
        board.pause(windows * window_s)
        return driver.registers.read("fifo_level")["fifo_level"]

    filled = any(level_after(1) >= depth for _ in range(depth + _LATE_WINDOWS))
    board.tally.value("it fills", filled, True)
    board.tally.value("its level later", level_after(2), depth)
    kept = [records.take() for _ in range(depth)]
    board.tally.series("number", [each["number"] for each in kept], range(depth), unit="record")
    board.tally.series("lost", [each["lost"] for each in kept], [0] * depth, unit="record")
    board.tally.value("it takes more", level_after(1.5) > 0, True)
    late = records.take()
    board.tally.value("records were dropped", late["lost"] > 0, True)
    board.tally.value("the next number", late["number"], depth + late["lost"])
