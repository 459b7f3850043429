"""The pulse-transit-time processor."""
