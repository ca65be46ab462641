"""Invoice lists and ageing reports: what is open, and how late the rest was paid."""
