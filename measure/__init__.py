"""The scripts that measure the cores for the manual."""
