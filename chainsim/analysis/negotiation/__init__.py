"""What credit terms are worth to each side of a link, and the deal that they can reach."""
