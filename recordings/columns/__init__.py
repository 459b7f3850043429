"""From any format's columns to channels: their times, their blanks and their wrapped counts."""
