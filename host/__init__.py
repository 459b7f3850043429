"""What runs beside a core: drivers, firmware's choices and recording readers."""
