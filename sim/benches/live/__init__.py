"""Benches of the RTL around the hub on a live board."""
