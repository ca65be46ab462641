"""Records, measures, estimates, and their tables on disk."""
