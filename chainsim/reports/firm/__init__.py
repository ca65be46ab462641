"""The sections of a report on one firm's cash."""
