"""A researcher's verbs: run, score, calibrate and info, on one recording or on many."""
