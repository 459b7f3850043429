"""Benches of the blocks that every core uses."""
