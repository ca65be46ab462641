"""The money side of the firms: invoices, books, treasury and failure. It handles no goods."""
