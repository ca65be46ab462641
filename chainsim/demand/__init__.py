"""Distributions, delays and forecasts: statistics, with no scenario in them."""
