"""Bit-exact models of the cores, stated over whole arrays."""
