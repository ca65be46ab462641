"""Synthetic firms, whose trade adds up to an input-output table."""
