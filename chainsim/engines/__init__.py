"""The two engines, and how work is shared out among workers."""
