"""Each core in closed loop with its analog models, and checked against its golden model."""
