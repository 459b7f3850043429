"""Models of the ECG ASIC's configuration register and its controller."""
