"""The PPG SoC's analog part, and the light that reaches it."""
