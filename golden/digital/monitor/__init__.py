"""Models of the monitor's vitals."""
