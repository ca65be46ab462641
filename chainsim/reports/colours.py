"""The colours of a report's charts, which are those of every figure."""

from chainsim.pictures import style

# Red is kept for the credit limit.
SERIES = (style.BLUE, style.GREEN, style.PURPLE, style.ORANGE)
BAND, LIMIT = style.SKY, style.OVERDUE
