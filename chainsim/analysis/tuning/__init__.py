"""Searching for the best values of some keys."""
