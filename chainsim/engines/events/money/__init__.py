"""The money side of a party: invoices, books, treasury and failure. It handles no goods."""
