"""Fitting the rate tracker's weights."""
