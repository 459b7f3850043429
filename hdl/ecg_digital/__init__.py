"""The ECG ASIC's configuration register, and the controller beside it."""
