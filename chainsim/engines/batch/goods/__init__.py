"""The goods side of the firms: stock, purchasing and sales. It handles no money."""
