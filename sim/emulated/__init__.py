"""Firmware on the emulator, among models of the blocks around it."""
