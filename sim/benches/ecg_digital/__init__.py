"""Benches of the ECG controller and its blocks."""
