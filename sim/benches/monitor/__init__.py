"""Benches of the monitor and its blocks."""
