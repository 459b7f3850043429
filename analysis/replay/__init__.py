"""Recordings through the compiled RTL."""
