"""Negotiation on every link between firms at once."""
