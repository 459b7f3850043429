"""SpO2, steps, and whether the sensor is on the skin."""
