"""A result's journal, read as whole entries."""

from collections.abc import Iterator

from chainsim.books.ledger import Entry
from chainsim.results.result import Result
from chainsim.results.run_data import table_of


def entries(result: Result) -> Iterator[Entry]:
    """In order of period. The table has a row for each entry's debit, then one for its credit."""
    _, rows = table_of(result, "journal")
    for (_, period, firm, debit, amount, _, party, memo), credit in zip(rows, rows, strict=True):
        yield Entry(period, firm, debit, credit[3], amount, party, memo)
