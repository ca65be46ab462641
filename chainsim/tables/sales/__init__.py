"""Past sales, in any layout, as one quantity a period."""
