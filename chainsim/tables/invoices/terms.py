"""A column of payment terms, from which invoices without a due date get one."""

import re
from datetime import date, timedelta
from functools import lru_cache

from chainsim.tables.calendar_terms import CalendarTerms, Step, parse_calendar_terms
from chainsim.tables.cells import fold, quoted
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
        return CalendarTerms((Step("days", (int(days[1]) if days else 0,)),))
    return None


class DueDates:
    def __init__(self, table: Table, usual_days: int | None) -> None:
        self._table, self._usual_days = table, usual_days
        self._explained: set[str] = set()

    def of(self, issued: date, written: str) -> date | None:
        terms = _parse(written)
        if terms is None and self._usual_days is None:
            return None
        if written.strip() and written not in self._explained:
            self._explained.add(written)
            if terms is None:
                self._table.remark(f"the terms {quoted(written)} were read as `terms_days`")
            elif not terms.is_duration:
                self._table.remark(f"{quoted(written)} was read as {terms.explained(issued)}")
        return terms.due(issued) if terms else issued + timedelta(self._usual_days or 0)
