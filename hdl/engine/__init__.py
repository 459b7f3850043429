"""The processor, its memories, and its links to a core."""
