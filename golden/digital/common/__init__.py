"""Models of the blocks that every core uses."""
