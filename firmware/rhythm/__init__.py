"""Fibrillation, ectopic beats and pauses."""
