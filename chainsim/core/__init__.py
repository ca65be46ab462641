"""What every layer uses: errors, limits, arithmetic, and numbers as text."""
