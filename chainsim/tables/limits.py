"""How much a table may hold. Each limit is far above real use, and bounds time and memory."""

from chainsim.core.errors import InputError

FILE_BYTES = 250_000_000
UNPACKED_BYTES = 500_000_000
ROWS = 2_000_000
COLUMNS = 20_000
CELLS = 250_000_000
WORKBOOK_CELLS = 20_000_000
PERIODS = 100_000
LARGEST_NUMBER = 1e18


def past_limit(what: str, limit: int, unit: str) -> InputError:
    return InputError(f"{what} is past the limit of {limit:,} {unit}")
