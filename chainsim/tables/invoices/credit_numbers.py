"""Credit notes that only their numbers, such as `CN-17`, tell from invoices."""

import re
from collections.abc import Mapping

from chainsim.tables.statuses import Statuses, rule
from chainsim.tables.table import Table

_CREDIT_NUMBER = re.compile(r"\s*(?:S?CN|CRN|CM|NC|AV|GS|RINV|RBILL)[-/ _#.]*[0-9]", re.IGNORECASE)


def review_credit_numbers(
    table: Table, number: int, amounts: Mapping[int, float], statuses: Statuses
) -> None:
    """Ask about those that have the sign of the invoices, and no type to say what they are."""
    cells = table.body.rows
    credits = {row for row in amounts if _CREDIT_NUMBER.match(cells[row][number])}
    if not credits or _is_ruled(table, number):
        return
    owed = sum(amount for row, amount in amounts.items() if row not in credits)
    numbers = [
        cells[row][number]
        for row in sorted(credits)
        if amounts[row] * owed > 0 and not statuses.of(row).keys() & {"credit", "negative", "void"}
    ]
    if numbers:
        table.doubt(
            f"numbers like {numbers[0]!r} under {table.named([number])} may be credit notes",
            *(rule(table, key, number, *numbers) for key in ("include", "subtract")),
        )


def _is_ruled(table: Table, number: int) -> bool:
    keys = ("include", "subtract")
    return any(table.column(x, key) == number for key in keys for x in getattr(table.source, key))
