"""The PPG SoC's digital core."""
