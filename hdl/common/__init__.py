"""Blocks that every core uses."""
