"""The batch engine: many replications at once, as NumPy arrays.

Shapes are written with these letters: R replications, F firms, P parties, L links, and C channels
of bills. R is always the last axis. `Layout` gives the order of the rows.
"""
