"""The hub's driver, the scaling of its samples, and its rates in physical units."""
