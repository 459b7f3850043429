"""Models of both builds of the PTT processor."""
