"""The RTL around the hub on a live board, stated tick by tick."""
