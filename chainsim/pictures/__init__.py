"""Figures, animations and the HTML player."""
