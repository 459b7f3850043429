"""The monitor with both modelled front ends."""
