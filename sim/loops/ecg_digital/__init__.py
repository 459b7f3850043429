"""The ECG controller with the modelled ASIC."""
