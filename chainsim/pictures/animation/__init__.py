"""Animated timelines of one replication: a page to explore, or a film."""

from chainsim.pictures.animation.making import animate

__all__ = ["animate"]
