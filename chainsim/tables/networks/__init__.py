"""Supply networks and bills of materials."""
