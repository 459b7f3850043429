"""Amaranth RTL."""
