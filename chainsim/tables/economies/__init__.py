"""An economy's tables: the flows between its sectors, and figures for each of them."""
