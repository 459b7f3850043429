"""What the hub's processor runs besides the monitor's program. It is never run as Python."""
