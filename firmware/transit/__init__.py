"""The pulse arrival time and the pulse transit time."""
