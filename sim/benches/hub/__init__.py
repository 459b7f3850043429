"""The benches of the hub."""
