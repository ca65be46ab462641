"""The sections of a report on a network."""
