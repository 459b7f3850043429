"""Benches of the PTT processor and its blocks."""
