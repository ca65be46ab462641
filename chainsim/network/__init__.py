"""A scenario resolved to plain numbers: what the engines run."""
