"""A report for someone who has never heard of chainsim: one content, as a page or a workbook."""
