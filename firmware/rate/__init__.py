"""The hub's heart rate, which survives motion."""
