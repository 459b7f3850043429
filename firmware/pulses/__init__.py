"""The PPG's pulses: their rate and their levels."""
