"""The hub's ports, beside those of the monitor's program and the tracker's."""

from auricle.hdl.monitor.language import Port
from auricle.hdl.monitor.program import ports as monitor_ports
from auricle.spec import hub

WORDS, WINDOW_TICKS = monitor_ports.FRAMES, Port(11)
PAIR, RATE, REWIND = map(Port, range(2, 5))

# The sensors' port begins as the monitor's does. The hub's other switches and a limit follow.
SHARED_SENSORS = 3
OWN_FROM = 4
SENSOR = {
    field.name: 1 << (low if low < SHARED_SENSORS else low + OWN_FROM - SHARED_SENSORS)
    for field, low in hub.SENSORS.layout
}
LIMIT_FROM = hub.SENSORS.width + OWN_FROM - SHARED_SENSORS
