"""Books, results and networks in the formats of other tools."""
