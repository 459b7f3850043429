"""The monitor's driver, the scaling of its samples, and its record in physical units."""
