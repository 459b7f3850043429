"""The ECG controller's driver, and its beats in physical units."""
