"""Columns such as `Cheque no` or `Return date`, where any entry may mean that a row is over."""

from collections.abc import Iterator

from chainsim.tables.cells import is_empty, tidy
from chainsim.tables.reading import Answer
from chainsim.tables.statuses import Statuses
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import CODE, DOCUMENT, Words

_UNDONE = Words(
    "cancel* void* refund* return returned reversal reversed write_off written_off storn* retour* "
    "annul* anula* devol* rembours* reembols* rimbors* geannuleerd"
)


def unexplained(table: Table, statuses: Statuses, words: Words) -> Iterator[int]:
    """The filled columns with these words that have no role. A document's number may be one."""
    settled = {*(each.column for each in statuses.columns), *table.used, *table.filtered_columns()}
    for at in table.columns:
        heading = table.headings[at]
        is_open = at not in table.unused or heading in CODE or heading in DOCUMENT
        if at not in settled and heading in words and is_open and table.body.values(at):
            yield at


def doubt_filled_rows(table: Table, column: int, fate: str) -> bool:
    """Ask about the rows that have an entry, if there are others that have none."""
    blanks = sorted({tidy(cell) for cell in table.body.counts(column) if is_empty(cell)})
    if blanks:
        keys = {"where": {table.title(column): blanks if len(blanks) > 1 else blanks[0]}}
        table.doubt(
            f"rows with something under {table.named([column])} may be {fate}",
            table.ignoring([column]),
            Answer("only the rows that are blank there count", keys),
        )
    return bool(blanks)


def review_cancellations(table: Table, statuses: Statuses) -> None:
    for at in unexplained(table, statuses, _UNDONE):
        filled = (row for row, cell in enumerate(table.body.cells(at)) if not is_empty(cell))
        if not all(statuses.of(row).keys() & {"void", "credit"} for row in filled):
            doubt_filled_rows(table, at, "cancelled or returned")
