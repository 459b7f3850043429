"""Reference models in NumPy and SciPy."""
