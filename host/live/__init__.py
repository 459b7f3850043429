"""What a computer does with the frames from a live board."""
