"""Ledgers, invoices, the payment run and the order book. Nothing here knows of a clock."""
