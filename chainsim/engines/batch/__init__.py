"""The batch engine: many replications at once, as NumPy arrays."""
