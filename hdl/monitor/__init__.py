"""The three cores on one time base, and the processor that makes vitals of them."""
