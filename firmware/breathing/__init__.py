"""The breathing rate."""
