"""What the processor runs. It is compiled into its ROM, and never run as Python."""
