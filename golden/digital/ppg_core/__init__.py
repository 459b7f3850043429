"""Models of the PPG SoC's digital core."""
