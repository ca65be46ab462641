"""The goods side of a party: stock, purchasing and sales. It handles no money."""
