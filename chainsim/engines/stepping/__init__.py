"""Runs that stop whenever one firm has a turn to order, and wait to be told what it does."""
