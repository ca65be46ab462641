"""A column of payment terms, from which invoices without a due date get one."""

import re
from datetime import date
from functools import lru_cache

from chainsim.tables.calendar_terms import CalendarTerms, net, parse_calendar_terms
from chainsim.tables.cells import fold, quoted
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import Words

_DISCOUNT = re.compile(r"^[0-9.]+ ?%? ?/? ?[0-9]+[ ,]+(?=n)")
_DAYS = re.compile(
    r"(?:.*\bnet ?|d\()?([0-9]{1,3})(?:\.0|\))?(?: ?(?:days?|tage|dias|jours|giorni|gg|dagen))?"
    r"(?: net(?:to)?)?"
)
_MONTH_END = re.compile(r"fin de mois|fin de mes|fine mese|monatsende|einde maand|fim do mes")
_AT_ONCE = Words(
    "due_on_receipt due_upon_receipt on_receipt immediate immediate_payment cash cod sofort "
    "comptant contado a_vista immediato contant"
)


@lru_cache(maxsize=1_000)
def _parse(cell: str) -> CalendarTerms | None:
    text = _DISCOUNT.sub("", _MONTH_END.sub("end of month", fold(cell))).removeprefix("due ")
    text = re.sub(r"(?<=[0-9] )(?:tage|dias|jours|giorni|gg|dagen)(?= end)", "days", text)
    if steps := parse_calendar_terms(text):
        return steps
    days = _DAYS.fullmatch(fold(cell))
    if days or _AT_ONCE.include(cell):
        return net(int(days[1]) if days else 0)
    return None


def usual_terms(source: InvoiceFile) -> CalendarTerms | None:
    """Those of the rows that state none."""
    if source.terms:
        return parse_calendar_terms(source.terms)
    return None if source.terms_days is None else net(source.terms_days)


class DueDates:
    def __init__(self, table: Table, source: InvoiceFile) -> None:
        self._table, self._usual = table, usual_terms(source)
        self._key = "terms" if source.terms else "terms_days"
        self._explained: set[str] = set()

    def of(self, issued: date, written: str) -> date | None:
        own = _parse(written)
        if (terms := own or self._usual) is None:
            return None
        if written.strip() and written not in self._explained:
            self._explained.add(written)
            if own is None:
                self._table.remark(f"the terms {quoted(written)} were read as `{self._key}`")
            elif not own.is_duration:
                self._table.remark(f"{quoted(written)} was read as {own.explained(issued)}")
        return terms.due(issued)
