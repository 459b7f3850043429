"""A live board in simulation: its compiled RTL, and models of its three chips."""
