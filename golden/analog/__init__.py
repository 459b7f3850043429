"""Models of the front ends."""
