"""A live board: the frames that it sends, and the commands that it takes."""
