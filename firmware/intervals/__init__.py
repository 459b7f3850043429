"""The intervals between beats: which are good, their queue, and their variability."""
