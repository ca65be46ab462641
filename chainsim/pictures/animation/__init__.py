"""Animated timelines of one replication: a page to explore, or a film."""
