"""What runs beside a core: transports, and for each core its driver and its units."""
