"""Benches of the PPG core and its blocks."""
