"""What a user writes, and reading, changing and saving it."""
