"""What every core's driver uses."""
