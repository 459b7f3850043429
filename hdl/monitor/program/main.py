"""The monitor's main loop.

The program waits for each input in an order that its own count of time fixes. So its results do not
depend on how fast it runs, as long as its queues do not fill.
"""

from auricle.hdl.monitor.program import ports
from auricle.hdl.monitor.program.entries import Entries, skip_unfinished_entries, take_entry
from auricle.hdl.monitor.program.ports import SENSOR, Kind
from auricle.hdl.monitor.program.record import Window
from auricle.hdl.monitor.program.windows import end_window, take_event
from auricle.spec import monitor as spec


def main() -> None:
    if ports.SENSORS[0] & SENSOR["ppg"]:
        skip_unfinished_entries()
    while True:
        event = ports.EVENTS[0]
        if event & Kind.WINDOW_END:
            Entries.time -= Window.time
            end_window()
            continue
        take_event(event)
        if not event & Kind.R_WAVE:
            while ports.SENSORS[0] & SENSOR["ppg"] and Entries.time + spec.ENTRY_LAG <= Window.time:
                take_entry()
            Window.sample += 1
            Window.time += spec.SAMPLE
