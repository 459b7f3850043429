"""Measurements of a core with its modelled front end, as on a laboratory's bench."""
