"""The monitor's main loop.

The program waits for each input in an order that its own count of time fixes. So its results do not
depend on how fast it runs, as long as its queues do not fill.
"""

from auricle.firmware import ports
from auricle.firmware.ecg.beats import measure_beats
from auricle.firmware.inputs.entries import Entries, skip_unfinished_entries, take_entry
from auricle.firmware.ports import SENSOR
from auricle.firmware.record.verdict import judge_rates
from auricle.firmware.record.windows import measure_if_still, send_window, take_event
from auricle.firmware.record.words import Window
from auricle.spec import monitor as spec
from auricle.spec.engine.events import Kind


def main() -> None:
    if ports.SENSORS.read() & SENSOR["ppg"]:
        skip_unfinished_entries()
    while True:
        event = ports.EVENTS.read()
        if event & Kind.WINDOW_END:
            Entries.time -= Window.time
            if measure_if_still():
                measure_beats()
            judge_rates()
            send_window()
            continue
        take_event(event)
        if not event & Kind.R_WAVE:
            while (
                ports.SENSORS.read() & SENSOR["ppg"]
                and Entries.time + spec.ENTRY_LAG <= Window.time
            ):
                take_entry()
            Window.sample += 1
            Window.time += spec.SAMPLE
