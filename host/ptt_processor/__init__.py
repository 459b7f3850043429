"""The PTT processor's drivers, the scaling of its samples, and its results in physical units."""
