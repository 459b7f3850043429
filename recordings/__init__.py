"""From a file to channels: readers, roles, resampling and gaps."""
