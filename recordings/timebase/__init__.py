"""From a table's columns to evenly sampled channels, by one rule for time.

Times that keep to a rate give it, and a long step is a gap (``even``). Stamps that only tell when
a packet arrived are fitted (``packets``). Other times are the samples' own, and those are
resampled (``own_times``). ``timing`` chooses among the three, for each channel in ``channels``.
"""
