"""A window's record, and the verdict on it."""
