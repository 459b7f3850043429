"""The heart rate from the BCG alone."""
