"""The heart rate from R waves, and RJ."""
